import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const program = process.env.ASPEN ?? "build/aspen";

/** Runs `aspen` in `folder`, and gives its output. Throws if it fails. */
export function aspen(folder: string, commandLine: string): string {
  return execFileSync(program, commandLine.split(" "), { cwd: folder, stdio: "pipe" }).toString();
}

export interface Server {
  url: string;
  process: ChildProcess;
}

export async function serve(path: string): Promise<Server> {
  const server = spawn(program, ["serve", path, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  for await (const url of createInterface(server.stdout)) return { url, process: server };
  throw new Error("aspen serve ended without giving its address");
}

/** Gives the exit status. */
export async function stop(server: Server, signal: NodeJS.Signals): Promise<number | null> {
  server.process.kill(signal);
  const [status] = await once(server.process, "exit");
  return status;
}
