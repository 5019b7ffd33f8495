// Writes version 3 of the PMTiles format: a header, a directory, metadata, more directories, and the tiles.
// The pmtiles package only reads it.
import { gzipSync } from "node:zlib";
import { Compression, TileType, zxyToTileId } from "pmtiles";

export interface Tile {
  zoom: number;
  x: number;
  y: number;
  bytes: Uint8Array;
}

export interface Coverage {
  bounds: [west: number, south: number, east: number, north: number];
  centre: [longitude: number, latitude: number, zoom: number];
  minZoom: number;
  maxZoom: number;
}

/** With a `run` of 0 it points to a leaf directory, and otherwise to a tile. */
interface Entry {
  id: number;
  run: number;
  length: number;
}

const HEADER_BYTES = 127;
/** The header and the root directory must fit into the 16 KiB that a reader asks for first. So many entries do. */
const ENTRIES_PER_DIRECTORY = 1000;

export function writeArchive(tiles: Tile[], coverage: Coverage, metadata: object): Uint8Array {
  const sorted = tiles
    .map(({ zoom, x, y, bytes }) => ({ id: zxyToTileId(zoom, x, y), bytes: gzipSync(bytes) }))
    .sort((a, b) => a.id - b.id);
  const { root, leaves } = directories(sorted.map(({ id, bytes }) => ({ id, run: 1, length: bytes.length })));
  const sections = [
    root,
    gzipSync(JSON.stringify(metadata)),
    Buffer.concat(leaves),
    Buffer.concat(sorted.map(({ bytes }) => bytes)),
  ];

  const header = Buffer.alloc(HEADER_BYTES);
  let at = header.write("PMTiles\x03");
  const addCount = (count: number) => (at = header.writeBigUInt64LE(BigInt(count), at));
  const addByte = (value: number) => (at = header.writeUInt8(value, at));
  const addDegrees = (degrees: number) => (at = header.writeInt32LE(Math.round(degrees * 1e7), at));
  let offset = HEADER_BYTES;
  for (const { length } of sections) {
    [offset, length].forEach(addCount);
    offset += length;
  }
  // Tiles, entries and different contents: no tile repeats another.
  [tiles.length, tiles.length, tiles.length].forEach(addCount);
  const isInOrder = 1;
  const { minZoom, maxZoom, bounds, centre } = coverage;
  [isInOrder, Compression.Gzip, Compression.Gzip, TileType.Mvt, minZoom, maxZoom].forEach(addByte);
  bounds.forEach(addDegrees);
  addByte(centre[2]);
  [centre[0], centre[1]].forEach(addDegrees);
  return Buffer.concat([header, ...sections]);
}

function directories(entries: Entry[]): { root: Buffer; leaves: Buffer[] } {
  if (entries.length <= ENTRIES_PER_DIRECTORY) return { root: directory(entries, 0), leaves: [] };
  const size = Math.max(ENTRIES_PER_DIRECTORY, Math.ceil(entries.length / ENTRIES_PER_DIRECTORY));
  const leaves: Buffer[] = [];
  const pointers: Entry[] = [];
  for (let first = 0, offset = 0; first < entries.length; first += size) {
    const part = entries.slice(first, first + size);
    const leaf = directory(part, offset);
    leaves.push(leaf);
    pointers.push({ id: part[0].id, run: 0, length: leaf.length });
    offset += part.reduce((sum, { length }) => sum + length, 0);
  }
  return { root: directory(pointers, 0), leaves };
}

/** What the entries point to lies back to back from `offset` on, which the format writes as offsets of 0. */
function directory(entries: Entry[], offset: number): Buffer {
  const numbers = [
    entries.length,
    ...entries.map(({ id }, index) => id - (index > 0 ? entries[index - 1].id : 0)),
    ...entries.map(({ run }) => run),
    ...entries.map(({ length }) => length),
    ...entries.map((_, index) => (index > 0 ? 0 : offset + 1)),
  ];
  return gzipSync(Uint8Array.from(numbers.flatMap(varint)));
}

const varint = (value: number): number[] =>
  value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
