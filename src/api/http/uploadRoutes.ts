import { parse } from "node:path";
import { type Request, type Response, Router } from "express";
import { labelFaults } from "../../catalog/faults.js";
import { keepFile, withTemporaryFile } from "../../catalog/files.js";
import { type Limits, refusalAt } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import { Refusal } from "../../jobs/refusal.js";
import { admit, type Context, type Services } from "../context.js";
import { refuseReadOnly } from "../readOnly.js";
import { storeInstance } from "../storeInstance.js";
import { type Store, uploadOnce } from "./idempotentUploads.js";
import { Parameters } from "./parameters.js";
import { WorkspaceSlots } from "./workspaceSlots.js";

/** The body is a file of any supported format. `POST /upload` makes an instance of it; `POST /files` keeps it. */
export function uploadRoutes(services: Services): Router {
  const { limits } = services;
  const underWay = new WorkspaceSlots("uploads", "Too many uploads are under way");

  /** `store` puts the body on disk first, so that a slow sender holds no connection to Postgres and no task. */
  async function receive(context: Context, response: Response, asked: object, store: Store): Promise<void> {
    const upload = { key: response.req.get("Idempotency-Key"), asked, body: bodyOf(response.req, limits) };
    const answer = await underWay.hold(context, () => uploadOnce(context, upload, store));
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
