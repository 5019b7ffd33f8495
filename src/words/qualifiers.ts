/** The parts of a stop's name that tell the platforms of one station apart. */

const phrase = (pattern: string) => new RegExp(`(?<![\\p{L}\\p{N}])(?:${pattern})(?![\\p{L}\\p{N}])`, "giu");

const PLATFORM = phrase(
  "(?:platform|plat|track|bay|stand|stance|gate|berth|bahnsteig|bussteig|steig|gleis|kante|quai|voie|and[eé]n|binario|perron|spoor|laituri|l[aä]ge)\\.? ?(?:\\d{1,3}[a-z]?|[a-z]\\d{0,2})",
);
const DIRECTION = phrase(
  "(?:north|south|east|west|in|out) ?bound|[nsew]b|[nf]s|(?:near|far) ?side|arrivals?|departures?|opp|opposite",
);
const ON_REQUEST = phrase(
  "(?<= )(?:a richiesta?|on request|request stop|hail and ride(?: location)?|na [zż][aą]danie|n[zż])",
);
const TOWARDS = / (?:towards?|richtung|ri\.|direction|direcci[oó]n|sentido) .*/giu;
const BRACKETS = /(?<=.)[([][^()[\]]*[)\]]/g;

export const QUALIFIERS = [BRACKETS, TOWARDS, ON_REQUEST, PLATFORM, DIRECTION];

/** Without the spaces, brackets and dashes that a removed part leaves behind. */
export const closedUp = (name: string): string =>
  name
    .replace(/\s+/g, " ")
    .replace(/ ?[([] ?[)\]]/g, "")
    .replace(/^[ ,:/–-]+|[ ,:/–-]{1,9}$/g, "");
