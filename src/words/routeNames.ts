/** What a route's name says beside its line. */

/** As in "Tram 1: Harbour → Castle" and "Red (Harbour - Market)". */
export const withoutEnds = (name: string): string => name.replace(/\s*[:(][^:(]*(→|↔|=>|->| [-–] ).*|:$/, "");
