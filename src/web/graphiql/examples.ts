import { send } from "../client/transport.js";

const BROWSE = `# Ctrl-Enter runs an operation. The other tabs
# store a corridor, solve it and watch the job.
query Browse {
  instances(first: 5) {
    totalCount
    nodes {
      id
      name
      lineCount
      solved
      best {
        cost
        lowerBound
      }
    }
  }
}
`;

const CREATE = `# Paste the id into the variables of Solve.
mutation Create {
  createInstance(
    input: {
      name: "Valley line"
      stations: ["Mill", "Bridge", "Square", "Abbey", "Quarry"]
      lines: [
        { id: "A", from: 1, to: 5 }
        { id: "B", from: 2, to: 4, fromSide: TOP, toSide: BOTTOM }
        { id: "C", from: 1, to: 3 }
      ]
    }
  ) {
    id
    multiplicity
  }
}
`;

const SOLVE = `# Paste the id into the variables of Watch and Result.
mutation Solve($instanceId: ID!) {
  submitJob(input: { instanceId: $instanceId, timeLimitSeconds: 10 }) {
    id
    state
  }
}
`;

const WATCH = `# Sends the job as it stands, then each change.
subscription Watch($jobId: ID!) {
  jobUpdated(id: $jobId) {
    state
    progress {
      fraction
      bestCost
      lowerBound
    }
  }
}
`;

const RESULT = `query Result($jobId: ID!) {
  job(id: $jobId) {
    solution {
      status
      crossings
      tracks {
        from
        to
        atFrom
        atTo
      }
    }
  }
}
`;

/** GraphiQL reports by itself a server that is away. */
async function firstField<Field>(text: string, variables?: object): Promise<Field | undefined> {
  const data = await send<Record<string, Field>>(text, variables).catch(() => undefined);
  return Object.values(data ?? {}).at(0);
}

const firstId = async (list: string) =>
  (await firstField<{ nodes: { id: string }[] }>(`{ ${list} { nodes { id } } }`))?.nodes.at(0)?.id;

const madeId = async (mutation: string, variables?: object) =>
  (await firstField<{ id: string }>(mutation, variables))?.id;

const ID_IN_VARIABLES = /(instanceId|jobId)\W+([\da-f-]{36})/g;

/** GraphiQL keeps its tabs in the browser. An id in them may have been deleted since, or be another workspace's. */
async function replaceMissingIds(examples: Partial<Record<string, string>>): Promise<void> {
  for (const name of ["graphiql:tabState", "graphiql:variables"]) {
    let stored = localStorage.getItem(name) ?? "";
    for (const [, variable, id] of stored.matchAll(ID_IN_VARIABLES)) {
      if ((await firstField(`{ node(id: "${id}") { id } }`)) !== null) continue;
      stored = stored.replaceAll(id, examples[variable] ?? id);
      localStorage.setItem(name, stored);
    }
  }
}

/** Every tab runs as it stands. For that, a workspace without a small corridor or a finished job gets one. */
export async function exampleTabs() {
  // A network with pins would need a model, and a large instance would take long.
  const instanceId =
    (await firstId("instances(first: 1, filter: { kind: CORRIDOR, lineCount: { max: 20 } })")) ??
    (await madeId(CREATE));
  const jobId =
    (await firstId("jobs(first: 1, filter: { states: [SUCCEEDED] })")) ??
    (await madeId(SOLVE, { instanceId }));
  await replaceMissingIds({ instanceId, jobId });
  const json = (variables: object) => JSON.stringify(variables, null, 2);
  return [
    { query: BROWSE },
    { query: CREATE },
    { query: SOLVE, variables: json({ instanceId }) },
    { query: WATCH, variables: json({ jobId }) },
    { query: RESULT, variables: json({ jobId }) },
  ];
}
