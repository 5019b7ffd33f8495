/** The path under which a proxy serves Uncross, such as "/maps", or else "". Each script lies in assets/NAME/ below it. */
export const BASE = new URL("../..", import.meta.url).pathname.slice(0, -1);
