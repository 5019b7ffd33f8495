/** The input is sound, but what it asks cannot be done, for a reason that the caller can act on. */
export class CatalogRefusal extends Error {
  override readonly name = "CatalogRefusal";
  readonly code: "ALREADY_EXISTS" | "NOT_FOUND" | "CANCELLED" | "RATE_LIMITED" | "UNAVAILABLE";

  constructor(code: CatalogRefusal["code"], message: string) {
    super(message);
    this.code = code;
  }
}
