/** Finds a font for every letter: the typeface, the built-in one, those that the user gave, and then the system's. */
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { create, type Font } from "fontkit";
import { invalidInput } from "../core/model/errors.js";

/** A path, or the file's bytes. */
export type FontFile = string | Uint8Array;

export interface Face {
  bytes: Uint8Array;
  font: Font;
}

/** The faces of each weight, in the order in which they are tried. */
export type Fonts = Record<"regular" | "bold", Face[]>;

const SYSTEM_FOLDERS = [
  "/usr/share/fonts",
  "/usr/local/share/fonts",
  "/System/Library/Fonts",
  "/Library/Fonts",
  join(process.env.WINDIR ?? "C:\\Windows", "Fonts"),
  ...[".fonts", ".local/share/fonts", "Library/Fonts"].map((folder) => join(homedir(), folder)),
];
/** Bounds the search on a machine with a great many fonts. */
const MOST_SYSTEM_FONTS = 400;

/** Unicode's name for a script, and the name of the free Noto Sans font for it where that differs. */
const SCRIPTS: Record<string, string | undefined> = {
  Hiragana: "CJK",
  Katakana: "CJK",
  Hangul: "CJK",
  Han: "CJK",
  ...Object.fromEntries(
    [
      "Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Kannada Khmer Lao Malayalam",
      "Mongolian Myanmar Oriya Sinhala Tamil Telugu Thaana Thai Tifinagh",
    ].flatMap((names) => names.split(" ").map((name) => [name, undefined])),
  ),
};

export function builtInFontFile(isBold: boolean): string {
  const weight = isBold ? "700Bold" : "400Regular";
  return createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${weight}/Arimo_${weight}.ttf`);
}

/** Blanks and marks that steer the text take no glyph. A box may stand for U+FFFD, which means just that. */
export const needsGlyph = (character: string): boolean =>
  !/[\s\p{Cc}\p{Default_Ignorable_Code_Point}\uFFFD]/u.test(character);

export const shows = ({ font }: Face, character: string): boolean =>
  font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0);

const SCRIPT_TESTS = Object.keys(SCRIPTS).map((name) => ({ name, test: RegExp(`\\p{sc=${name}}`, "u") }));

/** Only of the scripts that need a font or rules of their own. */
export const scriptOf = (letter: string): string | undefined =>
  letter < "\u0530" ? undefined : SCRIPT_TESTS.find(({ test }) => test.test(letter))?.name;

/** Some old fonts lack that table. */
const isBold = ({ font }: { font: Partial<Font> }) => (font["OS/2"]?.usWeightClass ?? 0) >= 600;

/** Regular and bold, in whichever order they were given. One file serves for both. */
export async function typefaceIn(files: FontFile[]): Promise<Face[]> {
  const faces = await Promise.all(files.map((file) => faceIn(file, "typeface")));
  return faces.length === 1 ? [faces[0], faces[0]] : faces.sort((a, b) => +isBold(a) - +isBold(b));
}

/** Throws if a letter of `text` is in none. */
export async function fontsFor(
  text: string,
  given: { typeface?: FontFile[]; fonts?: string[] },
  folders = SYSTEM_FOLDERS,
): Promise<Fonts> {
  const pairs = await Promise.all([given.typeface ?? [], [false, true].map(builtInFontFile)].map(typefaceIn));
  const [regular, bold] = [0, 1].map((weight) => pairs.flatMap((pair) => pair.at(weight) ?? []));
  const fallbacks = await Promise.all((given.fonts ?? []).map((file) => faceIn(file, "fonts")));
  let missing = [...new Set(text)].filter(
    (letter) => needsGlyph(letter) && ![...regular, ...fallbacks].some((face) => shows(face, letter)),
  );
  for (const file of missing.length > 0 ? await systemFontFiles(folders, notoFontsFor(missing)) : []) {
    const face = await systemFace(file);
    if (!face || !missing.some((letter) => shows(face, letter))) continue;
    const boldFile = file.replace(/(-Regular)?(?=\.\w+$)/, "-Bold");
    const itsBold = (await systemFace(boldFile)) ?? face;
    usedSystemFaces.set(file, face).set(boldFile, itsBold);
    fallbacks.push(face, itsBold);
    missing = missing.filter((letter) => !shows(face, letter));
    if (missing.length === 0) break;
  }
  if (missing.length > 0) throw invalidInput(missingFontMessage(missing));
  return {
    regular: [...regular, ...fallbacks.toSorted((a, b) => +isBold(a) - +isBold(b))],
    bold: [...bold, ...fallbacks.toSorted((a, b) => +isBold(b) - +isBold(a)), ...regular],
  };
}

/** Of a collection, the first face. Throws if the file is no font that can be used. */
export async function faceIn(file: FontFile, place: string): Promise<Face> {
  try {
    const bytes = typeof file === "string" ? await readFile(file) : Buffer.from(file);
    const opened = create(bytes);
    const font = "fonts" in opened ? opened.fonts[0] : opened;
    // HarfBuzz reads no web fonts, and a PDF can embed only outlines.
    const { tables } = (
      font as unknown as { directory: { tables: Record<string, { offset: number; length: number }> } }
    ).directory;
    if (font.type !== "TTF" || !("glyf" in tables || "CFF " in tables)) throw new Error("no outlines");
    if (Object.values(tables).some(({ offset, length }) => offset + length > bytes.length))
      throw new Error("cut off");
    font.hasGlyphForCodePoint(0x20);
    return { bytes, font };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause =
      code === "ENOENT" ? "does not exist" : "is no font in the formats .ttf, .otf or .ttc, or is cut off";
    const name = typeof file === "string" ? file : "the file";
    throw invalidInput(`${name} ${code === "EACCES" ? "may not be read" : cause}`, place);
  }
}

/** One for Chinese or Japanese has 20 MB, too much to read for every picture. */
const usedSystemFaces = new Map<string, Face>();
const systemFace = async (file: string) =>
  usedSystemFaces.get(file) ?? faceIn(file, "fonts").catch(() => undefined);

/** The `wanted` families come first, and then plain faces without serifs, which go best with the built-in font. */
async function systemFontFiles(folders: string[], wanted: string[]): Promise<string[]> {
  const lists = await Promise.all(
    folders.map(async (folder) => {
      const names = await readdir(folder, { recursive: true }).catch(() => []);
      return names.filter((name) => /\.(ttf|otf|ttc)$/i.test(name)).map((name) => join(folder, name));
    }),
  );
  const rankOf = (file: string) =>
    2 * Number(/bold|black|light|thin|medium|italic|oblique|condensed|mono/i.test(basename(file))) +
    Number(!/sans|gothic|arial|hei/i.test(basename(file))) -
    Number(wanted.some((name) => basename(file).startsWith(`${name.replaceAll(" ", "")}-`)));
  return lists
    .flat()
    .filter((file) => !/lastresort/i.test(file))
    .sort((a, b) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1))
    .slice(0, MOST_SYSTEM_FONTS);
}

function notoFontsFor(letters: string[]): string[] {
  const scripts = letters.flatMap((letter) => scriptOf(letter) ?? []);
  const names = new Set(scripts.map((script) => `Noto Sans ${SCRIPTS[script] ?? script}`));
  if (letters.some((letter) => /\p{Extended_Pictographic}/u.test(letter))) names.add("Noto Emoji");
  return [...names];
}

function missingFontMessage(letters: string[]): string {
  const wanted = notoFontsFor(letters).join(" and ") || "a Noto font for them";
  const sample = letters.slice(0, 8).join(" ") + (letters.length > 8 ? " …" : "");
  return `no font here has the letters ${sample}; install ${wanted}, or give a font file with --font FILE`;
}
