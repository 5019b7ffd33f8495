const RIGHT_TO_LEFT = /^\P{L}*(?=[\p{L}\u200F])[\u0590-\u08FF\u200F\uFB1D-\uFDFF\uFE70-\uFEFC]/u;

/** A name runs as its first letter does. */
export const isRightToLeft = (text: string): boolean => RIGHT_TO_LEFT.test(text);
