/** Calls `work` for 0 … count − 1, at most `lanes` calls at a time. */
export async function inParallel<Result>(
  count: number,
  lanes: number,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const lane = async () => {
    for (let index = next++; index < count; index = next++) results[index] = await work(index);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  return results;
}
