/** Variable v is the literal 2v, and its negation 2v + 1. Variable 0 is always true. */
export type Literal = number;
export type Clause = Literal[];
export type IsTrue = (literal: Literal) => boolean;

export const TRUE: Literal = 0;
export const FALSE: Literal = 1;

export const not = (literal: Literal): Literal => literal ^ 1;
