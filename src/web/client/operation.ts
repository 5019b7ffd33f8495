/** The text of a GraphQL operation. The build makes one, with its types, for each in ../operations. */
export interface Operation<Result, Variables> {
  text: string;
  /** Never set: it only carries the types. */
  types?: (variables: Variables) => Result;
}
