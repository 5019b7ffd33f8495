/** In bytes. File systems take 255, and an ending and a number have to fit too. */
const LONGEST_STEM = 200;
const MOST_LETTERS = 80;
/** Windows takes these for devices, whatever follows the dot. */
const DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?= *(\.|$))/i;

/** A name, less what a file system would refuse or a command would take for a flag. */
export function fileNameOf(name: string, ending: string, fallback = "map"): string {
  const plain = name.normalize().replace(/[\p{Control}\p{Format}\p{Surrogate}\s"*/:<>?\\|]+/gu, " ");
  const letters = Array.from(plain).slice(0, MOST_LETTERS);
  while (Buffer.byteLength(letters.join("")) > LONGEST_STEM) letters.pop();
  return (letters.join("").replace(/^[ .-]+|[ .]+$/g, "") || fallback).replace(DEVICE, "$&_") + ending;
}

/** Gives no name twice, also where a file system ignores case. */
export function fileNamer(ending: string, fallback: string): (name: string) => string {
  const taken = new Set<string>();
  const folded = (name: string) => name.toLowerCase().toUpperCase().normalize("NFKD");
  return (name) => {
    let file = fileNameOf(name, ending, fallback);
    for (let count = 2; taken.has(folded(file)); count++)
      file = fileNameOf(name, ` (${count})${ending}`, fallback);
    taken.add(folded(file));
    return file;
  };
}
