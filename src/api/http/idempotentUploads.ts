// An upload's key is stored in the transaction that stores what the upload makes, and a workspace has each key once.
// So of several tries, in whatever processes, one commits; the others are rolled back and give its answer. Nothing is
// held meanwhile, so a try that breaks off leaves the key free.
import { createHash } from "node:crypto";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { textFaults } from "../../catalog/faults.js";
import { quote, throwIfAny } from "../../core/model/errors.js";
import { Refusal } from "../../jobs/refusal.js";
import { canonicalHash } from "../../store/canonicalHash.js";
import type { Queryable } from "../../store/client.js";
import type { Context } from "../context.js";

interface Upload {
  /** The header `Idempotency-Key`. */
  key: string | undefined;
  /** The route and its parameters. */
  asked: object;
  body: AsyncIterable<Buffer>;
}

/** Gives the upload its answer. It is called in the transaction that makes the instance or the file. */
type Answer = (
  tx: Queryable,
  made: { instanceId: string } | { fileId: string },
  answer: object,
) => Promise<void>;

export type Store = (body: AsyncIterable<Buffer>, answer: Answer) => Promise<unknown>;

/** Lets `store` read the body, unless the key has been used. Resolves to the answer, as JSON. */
export async function uploadOnce(
  { db, workspace }: Context,
  { key, asked, body }: Upload,
  store: Store,
): Promise<string> {
  throwIfAny(textFaults("idempotencyKey", key, "Idempotency-Key"));
  /** Known once the whole body has passed. */
  let requestHash = "";
  async function* hashed() {
    const hash = createHash("sha256").update(canonicalHash(asked));
    for await (const chunk of body) {
      hash.update(chunk);
      yield chunk;
    }
    requestHash = hash.digest("hex");
  }
  const findEarlier = async () =>
    key === undefined ? null : db.uploadKey.findUnique({ where: { workspace_key: { workspace, key } } });

  let earlier = await findEarlier();
  if (earlier) await pipeline(hashed, new Writable({ write: (_chunk, _encoding, done) => done() }));
  else {
    let answer = "";
    try {
      await store(hashed(), async (tx, made, value) => {
        answer = JSON.stringify(value);
        if (key !== undefined)
          await tx.uploadKey.create({ data: { workspace, key, requestHash, answer, ...made } });
      });
      return answer;
    } catch (error) {
      // Another try may have taken the key, or the last room for files.
      earlier = requestHash ? await findEarlier() : null;
      if (!earlier) throw error;
    }
  }
  if (earlier.requestHash === requestHash) return earlier.answer;
  throw new Refusal(
    "IDEMPOTENCY_CONFLICT",
    `The idempotency key ${quote(earlier.key)} belongs to an upload with another body, route or parameters. Use a new key for each new request.`,
  );
}
