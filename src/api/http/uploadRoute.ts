import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Request, RequestHandler } from "express";
import { throwIfAny } from "../../model/errors.js";
import type { Services } from "../context.js";
import { ApiError } from "../errors.js";
import { labelFaults } from "../../catalog/faults.js";
import { type Limits, pastLimit } from "../../catalog/limits.js";
import { storeInstance } from "../storeInstance.js";
import { admit } from "./requests.js";
import { UploadSlots } from "./uploadSlots.js";

/** `POST /upload`: the body is a file of any supported format. It goes to disk, and is read from there by a thread. */
export function uploadRoute(services: Services): RequestHandler {
  const { limits } = services;
  const slots = new UploadSlots(limits);
  return async (request, response) => {
    const context = await admit(services, request, response);
    if (Number(request.headers["content-length"]) > limits.uploadBytes) throw tooLarge(limits);
    if (request.is("multipart")) {
      throw new ApiError(
        "BAD_REQUEST",
        "Send the file itself as the body, not a form: curl --data-binary @FILE.",
      );
    }
    const { fileName, modes, routes, ...placement } = readParameters(request);
    throwIfAny(labelFaults(placement));
    const { id, name, warnings } = await storeInstance(context, placement, () =>
      slots.hold(context.workspace, async () => {
        const folder = await mkdtemp(join(tmpdir(), "uncross-upload-"));
        try {
          const path = join(folder, "upload");
          await pipeline(bodyOf(request, limits), createWriteStream(path));
          return await context.run("readFile", {
            path,
            fallbackName: parse(fileName).name,
            modes,
            routes,
            limits,
          });
        } finally {
          await rm(folder, { recursive: true, force: true });
        }
      }),
    );
    response.status(201).json({ id, name, warnings });
  };
}

function readParameters(request: Request) {
  const given = new URL(request.originalUrl, "http://localhost").searchParams;
  const list = (name: string) =>
    given.has(name)
      ? given.getAll(name).flatMap((value) => value.split(",").map((item) => item.trim()))
      : undefined;
  return {
    name: given.get("name"),
    fileName: given.get("fileName") ?? "",
    libraryId: given.get("libraryId"),
    source: given.get("source"),
    tags: list("tags"),
    modes: list("modes"),
    routes: list("routes"),
  };
}

const tooLarge = (limits: Limits) =>
  new ApiError("LIMIT_EXCEEDED", pastLimit("The file has too many bytes", limits, "uploadBytes"));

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
    throw new ApiError("BAD_REQUEST", "The upload broke off.");
  } finally {
    request.resume();
  }
  if (bytes > limits.uploadBytes) throw tooLarge(limits);
}
