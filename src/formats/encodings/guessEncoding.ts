/**
 * Finds the encoding of text that is not Unicode. The usual detectors count the pairs of letters of running
 * prose, and a table of a dozen place names gives them too few. Here each encoding, with each language written
 * in it, is charged the bits that it needs to spell the text's words: few for a common letter, many for a rare
 * one, and many for what no word does, such as a capital in its middle or a change of script. The cheapest wins.
 */
import iconv from "iconv-lite";
import { type Alphabet, ALPHABETS, IDEOGRAPHS, type Ideographs } from "./scripts.js";

const MAX_WORDS = 400;
const MAX_WORD_BYTES = 60;

const BITS = {
  asciiLetter: 4.5,
  asciiSign: 10,
  punctuation: 7,
  foreignLetter: 11,
  oddSign: 15,
  impossible: 40,
  /** These four are added to a character's own. */
  capitalInWord: 8,
  changeOfScript: 7,
  accentAfterAccent: 2.5,
  signInWord: 4,
  kana: 7,
  halfWidthKana: 9,
  commonIdeograph: 8.5,
  dailyIdeograph: 13.5,
  rareIdeograph: 19,
  /** A reading that needs no more than this above the best is named too. */
  close: 8,
};

const PUNCTUATION = /[–—‘’“”„«»°€…•·×№\u00a0]/;
const ASIAN_PUNCTUATION = /[\u3000-\u3002々「」・〜―‐−－～（）／，：０-９Ａ-Ｚ○●◯◎△▲□■◆★×→↓｜√]/;

export interface Guess {
  encoding: string;
  /** Whether it takes two bytes for a character. */
  isAsian: boolean;
  /** A word as it was read. */
  example: string;
  /** An encoding that fits nearly as well, and gives other text. */
  rival?: string;
}

export function guessEncoding(texts: Buffer[]): Guess {
  const words = wordsOf(texts);
  const readings = [...ALPHABETS, ...IDEOGRAPHS].map((script) => {
    const read = words.map((word) => iconv.decode(word, script.encoding));
    const bitsOf = "letters" in script ? alphabetBits(script) : ideographBits(script);
    const bits = read.reduce((sum, word) => sum + wordBits(word, bitsOf), script.rarity);
    return { encoding: script.encoding, isAsian: "daily" in script, read, bits };
  });
  const [best, ...others] = readings.sort((a, b) => a.bits - b.bits);
  const rival = others.find(
    ({ read, bits }) => bits < best.bits + BITS.close && read.join() !== best.read.join(),
  );
  return {
    encoding: best.encoding,
    isAsian: best.isAsian,
    example: best.read.at(0) ?? "",
    rival: rival?.encoding,
  };
}

export function guessWarning(what: string, { encoding, example, rival }: Guess): string {
  const doubt = rival ? ` It could also be ${rival}.` : "";
  return (
    `${what} is not UTF-8, and was taken for ${encoding}, which gives ${JSON.stringify(example)}.${doubt} ` +
    "If names look wrong, give its encoding with --encoding."
  );
}

/** The different words with bytes beyond ASCII. No encoding here has a second byte below `@`. */
function wordsOf(texts: Buffer[]): Buffer[] {
  const words = new Set<string>();
  for (const text of texts) {
    for (const [word] of text.toString("latin1").matchAll(/[@-\xff]+/g)) {
      if (/[\x80-\xff]/.test(word)) words.add(word.slice(0, MAX_WORD_BYTES));
      if (words.size >= MAX_WORDS) break;
    }
  }
  return [...words].slice(0, MAX_WORDS).map((word) => Buffer.from(word, "latin1"));
}

/** For a character beyond ASCII, between two others. Those are empty at the ends of a word. */
type BitsOf = (character: string, before: string, after: string) => number;

const isAsciiLetter = (character: string) => /[a-z]/i.test(character);
const isLetter = (character: string) => /[\p{L}\p{M}]/u.test(character);

function wordBits(word: string, bitsOf: BitsOf): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) {
    const [before, character, after] = [word.charAt(at - 1), word[at], word.charAt(at + 1)];
    if (character < "\x80") bits += isAsciiLetter(character) ? BITS.asciiLetter : BITS.asciiSign;
    else if (/[\p{Cc}\p{Co}\uFFFD]/u.test(character)) bits += BITS.impossible;
    else bits += bitsOf(character, before, after);
    if (/\p{Lu}/u.test(character) && /\p{Ll}/u.test(before) && before !== "ß") bits += BITS.capitalInWord;
    // Two capitals and then a small letter are as odd.
    else if (/^\p{Lu}\p{Lu}\p{Ll}$/u.test(before + character + after) && after !== "ß")
      bits += BITS.capitalInWord;
  }
  return bits;
}

function alphabetBits({ letters, isLatin }: Alphabet): BitsOf {
  return (character, before, after) => {
    const rank = Math.max(letters.indexOf(character), letters.indexOf(character.toLowerCase()));
    if (rank < 0 && PUNCTUATION.test(character))
      return BITS.punctuation + (isLetter(before) && isLetter(after) ? BITS.signInWord : 0);
    if (rank < 0 && !isLetter(character))
      return BITS.oddSign + (isLetter(before + after) ? BITS.signInWord : 0);
    if (isLatin) {
      // Accents are a small share of the letters, and seldom stand together or alone.
      const own = rank < 0 ? BITS.foreignLetter : 4.5 + 0.4 * rank;
      const crowding = Number(before >= "\x80") + Number(!isAsciiLetter(before + after));
      return own + crowding * BITS.accentAfterAccent;
    }
    const own = rank < 0 ? BITS.foreignLetter : 3.3 + (5 * rank) / letters.length;
    const isCapital = character !== character.toLowerCase();
    // Names start with a capital, where the script has any; and these letters only end a word.
    const isMisplaced = /[ךםןףץςةى]/.test(character)
      ? isLetter(after)
      : before === "" && /[ьыъ\p{M}]/iu.test(character);
    const caseBits = before === "" ? Number(/\p{Ll}/u.test(character)) * 2 : Number(isCapital) / 2;
    const isMixed = isAsciiLetter(before + after);
    return own + caseBits + (isMisplaced ? BITS.capitalInWord : 0) + (isMixed ? BITS.changeOfScript : 0);
  };
}

function ideographBits({ encoding, daily: [first, last], common, hasKana }: Ideographs): BitsOf {
  const ownBits = (character: string) => {
    if (common.includes(character)) return BITS.commonIdeograph;
    if (ASIAN_PUNCTUATION.test(character)) return BITS.commonIdeograph;
    if (hasKana && /[ぁ-ー]/.test(character)) return BITS.kana;
    const bytes = iconv.encode(character, encoding);
    if (bytes.length === 1) return BITS.halfWidthKana;
    const code = bytes.readUInt16BE();
    // GBK and its Korean counterpart put their rarer characters between the rows of the older standard.
    const isAdded = (first & 0xff) === 0xa1 && bytes[1] < 0xa1;
    return code >= first && code <= last && !isAdded ? BITS.dailyIdeograph : BITS.rareIdeograph;
  };
  return (character, before, after) =>
    ownBits(character) + (/[a-z]/.test(before + after) ? BITS.changeOfScript : 0);
}
