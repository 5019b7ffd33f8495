import type { Client } from "./client.js";

export interface JobView {
  id: string;
  state: string;
  attempts: number;
  answeredFromStore: boolean;
  progress: { fraction: number; bestCost: number | null; lowerBound: number | null };
  bestSoFar: { cost: number } | null;
  error: { code: string; message: string } | null;
  solution: { status: string; cost: number; lowerBound: number; crossings: number } | null;
}

const FIELDS = `id state attempts answeredFromStore progress { fraction bestCost lowerBound } error { code message }
  bestSoFar { cost } solution { status cost lowerBound crossings }`;

export const isFinal = ({ state }: JobView): boolean => state !== "QUEUED" && state !== "RUNNING";

/** Takes a file's bytes, or a value to send as JSON. Gives the instance's id. */
export async function importInstance(
  client: Client,
  file: Buffer | object,
  options: object = {},
): Promise<string> {
  const content = Buffer.isBuffer(file)
    ? { content: file.toString("base64"), encoding: "BASE64" }
    : { content: JSON.stringify(file) };
  const { importInstance } = await client.request<{ importInstance: { id: string } }>(
    "mutation($input: ImportInstanceInput!) { importInstance(input: $input) { id } }",
    { input: { ...options, ...content } },
  );
  return importInstance.id;
}

export async function submitJob(client: Client, instanceId: string, options: object = {}): Promise<string> {
  const { submitJob } = await client.request<{ submitJob: { id: string } }>(
    "mutation($input: SubmitJobInput!) { submitJob(input: $input) { id } }",
    { input: { instanceId, ...options } },
  );
  return submitJob.id;
}

export async function getJob(client: Client, id: string): Promise<JobView> {
  return (await client.request<{ job: JobView }>(`query($id: ID!) { job(id: $id) { ${FIELDS} } }`, { id }))
    .job;
}

export async function cancelJob(client: Client, id: string): Promise<JobView> {
  const mutation = `mutation($id: ID!) { cancelJob(id: $id) { ${FIELDS} } }`;
  return (await client.request<{ cancelJob: JobView }>(mutation, { id })).cancelJob;
}

export async function* watchJob(client: Client, id: string): AsyncGenerator<JobView> {
  const subscription = `subscription($id: ID!) { jobUpdated(id: $id) { ${FIELDS} } }`;
  for await (const event of client.subscribe<{ jobUpdated: JobView }>(subscription, { id }))
    yield event.jobUpdated;
}

/** The first event of the job's subscription that meets the condition; by default, its final one. */
export async function awaitJob(client: Client, id: string, condition = isFinal): Promise<JobView> {
  let last;
  for await (last of watchJob(client, id)) if (condition(last)) return last;
  throw new Error(`The subscription ended early, with ${JSON.stringify(last)}`);
}
