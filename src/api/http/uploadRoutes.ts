import { createHash } from "node:crypto";
import { parse } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type Request, type Response, Router } from "express";
import { labelFaults, textFaults } from "../../catalog/faults.js";
import { keepFile, withTemporaryFile } from "../../catalog/files.js";
import { type Limits, refusalAt, workspaceSlots } from "../../catalog/limits.js";
import { quote, throwIfAny } from "../../core/model/errors.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import { Refusal } from "../../jobs/refusal.js";
import { canonicalHash } from "../../store/text.js";
import type { Queryable } from "../../store/client.js";
import { refuseReadOnly } from "../access.js";
import { admit, type Context, type Services } from "../context.js";
import { storeInstance } from "../storeInstance.js";
import { Parameters } from "./parameters.js";

/** Gives the upload its answer. It is called in the transaction that makes the instance or the file. */
type Answer = (
  tx: Queryable,
  made: { instanceId?: string; fileId?: string },
  answer: object,
) => Promise<void>;
type Store = (body: AsyncIterable<Buffer>, answer: Answer) => Promise<unknown>;

/** The body is a file of any supported format. `POST /upload` makes an instance of it; `POST /files` keeps it. */
export function uploadRoutes(services: Services): Router {
  const { limits } = services;
  const inSlot = workspaceSlots(limits, "uploads", "Too many uploads are under way");

  /** `store` puts the body on disk first, so that a slow sender holds no connection to Postgres and no task. */
  async function receive(context: Context, response: Response, asked: object, store: Store): Promise<void> {
    const answer = await inSlot(context.workspace, () => uploadOnce(context, response.req, asked, store));
    response.status(201).type("json").send(answer);
  }

  async function admitUpload(request: Request, response: Response): Promise<Context> {
    const context = await admit(services, request, response);
    refuseReadOnly(context);
    if (Number(request.headers["content-length"]) > limits.uploadBytes) throw tooLarge(limits);
    if (!request.is("multipart")) return context;
    throw new Refusal(
      "BAD_REQUEST",
      "Send the file itself as the body, not a form: curl --data-binary @FILE.",
    );
  }

  return Router()
    .post("/upload", async (request, response) => {
      const context = await admitUpload(request, response);
      const given = new Parameters(request, services);
      const fallbackName = parse(given.text("fileName") ?? "").name;
      const [name, source, libraryId] = ["name", "source", "libraryId"].map((key) => given.text(key));
      const placement = { name, source, libraryId, tags: given.list("tags") };
      const options = given.input("ReadOptionsInput");
      throwIfAny(labelFaults(placement));
      await checkReadOptions(options);
      const read = (path: string) => context.run("read", { path, fallbackName, options });
      const asked = { route: "upload", placement, fallbackName, options };
      await receive(context, response, asked, (body, answer) =>
        storeInstance(context, placement, () => withTemporaryFile(body, read), {
          alongside(tx, id, { name, contentHash, reading, warnings }) {
            const allWarnings = [...warnings, ...given.warnings()];
            const value = { id, name, contentHash, reading: reading ?? undefined, warnings: allWarnings };
            return answer(tx, { instanceId: id }, value);
          },
        }),
      );
    })
    .post("/files", async (request, response) => {
      const context = await admitUpload(request, response);
      const fileName = new Parameters(request, services).text("fileName") ?? "";
      await receive(context, response, { route: "files", fileName }, (body, answer) =>
        keepFile(context, fileName, body, (tx, { id, name, bytes }) =>
          answer(tx, { fileId: id }, { id, name, bytes }),
        ),
      );
    })
    .all(["/upload", "/files"], () => {
      throw new Refusal("BAD_REQUEST", "Send the file by POST: curl --data-binary @FILE.");
    });
}

const tooLarge = (limits: Limits) => refusalAt(limits, "uploadBytes", "The file has too many bytes");

/** It leaves the request open when it throws, so that the refusal can still be sent. */
async function* bodyOf(request: Request, limits: Limits): AsyncGenerator<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > limits.uploadBytes) break;
      yield chunk;
    }
  } catch {
    throw new Refusal("BAD_REQUEST", "The upload broke off.");
  } finally {
    request.resume();
  }
  if (bytes > limits.uploadBytes) throw tooLarge(limits);
}

/**
 * Lets `store` read the body, unless the `Idempotency-Key` has been used. `asked` is the route with its parameters.
 * Resolves to the answer, as JSON.
 *
 * The key is stored in the transaction that stores what the upload makes, and a workspace has each key once. So of
 * several tries, in whatever processes, one commits; the others are rolled back and give its answer. Nothing is held
 * meanwhile, so a try that breaks off leaves the key free.
 */
async function uploadOnce({ db, limits, workspace }: Context, request: Request, asked: object, store: Store) {
  const key = request.get("Idempotency-Key");
  throwIfAny(textFaults("idempotencyKey", key, "Idempotency-Key"));
  /** Known once the whole body has passed. */
  let requestHash = "";
  async function* hashed() {
    const hash = createHash("sha256").update(canonicalHash(asked));
    for await (const chunk of bodyOf(request, limits)) {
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
