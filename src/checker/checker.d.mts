export class Refusal extends Error {
  isOverLimit?: true;
}

export function check(
  corridor: unknown,
  certificate: unknown,
  maxSteps?: number,
): { cost: number; lowerBound: number };
