import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch } from "./viewer_page";

/** It would look for updates and lists of its own. Its proxy is a closed port, which loopback goes round. */
const firefoxPreferences = {
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": 9,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": 9,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "browser.aboutwelcome.enabled": false,
  "termsofuse.bypassNotification": true,
  "webgl.force-enabled": true,
};

/** Shows a page, which must need no driver. Gives what closes the browser. */
export async function show(browser: string, url: string): Promise<() => Promise<void>> {
  if (browser === "chromium") {
    const chromium = await launch("--enable-unsafe-webgpu", "--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-webgpu-adapter=swiftshader");
    await (await chromium.newPage()).goto(url, { waitUntil: "commit" });
    return () => chromium.close();
  }
  const home = mkdtempSync(join(tmpdir(), "aspen-browser-"));
  writeFileSync(join(home, "user.js"), Object.entries(firefoxPreferences).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`).join(""));
  const command = browser === "firefox" ? ["firefox-esr", "--no-remote", "--profile", home, url] : [browser, url];
  // They have WebGL only on a display. It and they are one group of processes, which ends together.
  const child = spawn("xvfb-run", ["--auto-servernum", ...command], { detached: true, stdio: "ignore", env: { ...process.env, HOME: home } });
  const ended = once(child, "exit");
  return async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGTERM");
    await ended;
    rmSync(home, { recursive: true, force: true, maxRetries: 10, retryDelay: 200 });
  };
}
