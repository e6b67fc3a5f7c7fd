/**
 * A folder of bytes by key. Losing it costs only time, so nothing here fails: an entry that is damaged or cannot be
 * read is missing, and one that cannot be written is dropped. An entry appears in one step, so builds may share it.
 *
 * A file holds the checksum of the rest, the whole key, and the value.
 */
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { writeAtomically } from "../host/write.ts";

export interface Cache {
  get(key: string): Buffer | undefined;
  set(key: string, value: Uint8Array): void;
}

const MOST_BYTES = 64 << 20;
const CHECKSUM_BYTES = 4;
/** Entries, and what a killed process left half written. Nothing else in the folder is ever removed. */
const OWN_FILE = /^[\da-f]+\.nkc-cache$|^\.nkc-[\d-]+\.tmp$/;

/** `true` stands for `.cache/nkc` in the nearest `node_modules`, and a path starts from `root`. */
export function cacheFor(root: string, choice: boolean | string = true): Cache | undefined {
  // Node 21 has no `crc32`, and `node:crypto` would add a tenth to a start.
  if (choice === false || !zlib.crc32) return undefined;
  const folder = choice === true ? defaultFolder(root) : path.resolve(root, choice);
  return folder === undefined ? undefined : openCache(folder);
}

export function openCache(folder: string, mostBytes = MOST_BYTES): Cache {
  const fileOf = (key: string): string => path.join(folder, `${zlib.crc32(key).toString(16)}.nkc-cache`);
  const headOf = (key: string): Buffer => Buffer.from(`${JSON.stringify(key)}\n`);
  return {
    get: (key) =>
      attempt(() => {
        const [bytes, head] = [fs.readFileSync(fileOf(key)), headOf(key)];
        const body = bytes.subarray(CHECKSUM_BYTES);
        if (bytes.readUInt32LE() !== zlib.crc32(body) || !head.equals(body.subarray(0, head.length))) return undefined;
        attempt(() => fs.utimesSync(fileOf(key), new Date(), new Date()));
        return body.subarray(head.length);
      }),
    set: (key, value) =>
      attempt(() => {
        const bytes = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), headOf(key), value]);
        if (bytes.length > mostBytes / 2) return;
        bytes.writeUInt32LE(zlib.crc32(bytes.subarray(CHECKSUM_BYTES)));
        makeRoom(folder, bytes.length, mostBytes);
        writeAtomically(fileOf(key), bytes);
      }),
  };
}

function defaultFolder(from: string): string | undefined {
  if (fs.existsSync(path.join(from, "node_modules"))) return path.join(from, "node_modules/.cache/nkc");
  return path.dirname(from) === from ? undefined : defaultFolder(path.dirname(from));
}

/** The bytes that this process may write to each folder before it looks at the folder again. */
const allowances = new Map<string, number>();

/** Removes the entries that were used longest ago, until there is room for this one and a sixteenth of the limit. */
function makeRoom(folder: string, needed: number, mostBytes: number): void {
  const allowance = (allowances.get(folder) ?? 0) - needed;
  allowances.set(folder, allowance >= 0 ? allowance : mostBytes / 16);
  if (allowance >= 0) return;
  const entries = (attempt(() => fs.readdirSync(folder)) ?? [])
    .filter((name) => OWN_FILE.test(name))
    .map((name) => path.join(folder, name))
    .flatMap((file) => attempt(() => ({ file, status: fs.statSync(file) })) ?? [])
    .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs);
  let total = needed + mostBytes / 16;
  for (const { file, status } of entries) {
    total += status.size;
    if (total > mostBytes) attempt(() => fs.rmSync(file));
  }
}

function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
