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

/** Starts a server, and waits until it has printed its address. */
export async function run(command: string, words: string[]): Promise<Server> {
  const server = spawn(command, words, { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, NO_COLOR: "1" } });
  for await (const line of createInterface(server.stdout)) {
    const url = /http:\S+/.exec(line)?.[0];
    if (url) return { url, process: server };
  }
  throw new Error(`${command} ended without giving its address`);
}

export function serve(path: string, ...flags: string[]): Promise<Server> {
  return run(program, ["serve", path, "--port", "0", ...flags]);
}

/** Gives the exit status. */
export async function stop(server: Server, signal: NodeJS.Signals): Promise<number | null> {
  server.process.kill(signal);
  const [status] = await once(server.process, "exit");
  return status;
}
