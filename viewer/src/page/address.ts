/** What a page's own address says. */

const settingNames = ["file", "at", "look", "budget", "quality", "still", "limit"];

/** From the query, or from the fragment, which no host drops when it redirects. */
export const settings = new URLSearchParams();
for (const [name, value] of [...new URLSearchParams(location.search), ...new URLSearchParams(location.hash.slice(1))]) {
  if (settingNames.includes(name)) settings.set(name, value);
}

/** The rest of the query, to the letter, since it may be a signature. */
const signature = location.search
  .slice(1)
  .split("&")
  .filter((pair) => !settingNames.includes(pair.split("=")[0]))
  .join("&");

/** Of a file beside the page. */
export function servedAddress(path: string): string {
  const address = new URL("./" + path.split("/").map(encodeURIComponent).join("/"), location.href);
  address.search = signature;
  return address.href;
}

/** Of the page that shows a file. */
export function pageFor(path: string, own = settings): string {
  const all = new URLSearchParams(own);
  all.set("file", path);
  return `${servedAddress(path.endsWith(".stand") ? "forest.html" : "index.html")}#${all}`;
}

export async function servedFiles(): Promise<string[]> {
  const listed: unknown = await fetch(servedAddress("files.json"))
    .then((response) => response.json())
    .catch(() => []);
  return Array.isArray(listed) ? listed : [];
}

// A browser does not load the page again for a new fragment.
addEventListener("hashchange", () => location.reload());
