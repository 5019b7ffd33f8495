export const P = { evals: 0, hist: 5, mob: 0.2, add: 4, addp: 1, win: 3, seeds: 4, viol: 0.02, longest: 7, rank: 16, rho: 1, its: 15, inner: 2, shake: 0.02, cap: 30, growAt: 10, rounds: 60, patience: 5, minr: 3, branch: 0, log: 0, polish: 40, rootp: 30, tail: 0 };
Object.assign(P, JSON.parse(process.env.P ?? "{}"));
