/** Reads a text file from disk. Every command, plugin and server reads through here, so they all decode alike. */
import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { decodeText } from "./decode.ts";

/** Far past the limit on a source, so a longer file is still refused as too large, without being read whole. */
const mostBytes = 128 * 1024 * 1024;

/** Undefined if the path is missing, unreadable, or not an ordinary file. */
export function readSource(path: string): string | undefined {
  let descriptor: number | undefined;
  try {
    // Opening a named pipe would otherwise wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const status = fstatSync(descriptor);
    if (!status.isFile()) return undefined;
    const bytes = new Uint8Array(Math.min(status.size, mostBytes));
    return decodeText(bytes.subarray(0, readSync(descriptor, bytes)));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
