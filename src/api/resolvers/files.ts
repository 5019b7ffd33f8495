import { invalid, withoutNulls } from "../../catalog/faults.js";
import { textOf } from "../../catalog/files.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import type { ReadOptions } from "../../formats/reading.js";
import { idIs } from "../../store/text.js";
import { findOwn } from "../context.js";
import type { Resolvers } from "../generated/schema.js";
import { bytesOf, outputOptionsOf, pictureFile } from "../output.js";
import { withSource } from "../storeInstance.js";

export const fileResolvers: Resolvers = {
  Query: {
    file: (_, { id }, context) => findOwn(context, "file", id),
    async inspect(_, { input }, context) {
      const options = withoutNulls(input.options) as ReadOptions;
      await checkReadOptions(options);
      const edits = input.edits ?? undefined;
      return withSource(context, input, (source) => context.run("inspect", { ...source, options, edits }));
    },
  },

  Mutation: {
    deleteFile: async (_, { id }, { db, workspace }) =>
      (await db.file.deleteMany({ where: { id: idIs(id), workspace } })).count > 0,
  },

  File: { text: (file, _, { db }) => textOf(db, file) },

  Inspection: {
    stationCount: ({ stations }) => stations,
    async preview({ stored }, args, context) {
      if (args.options?.style === "schematic")
        throw invalid("style", "only a stored instance has a schematic");
      if (!stored) return null;
      const options = outputOptionsOf(context, args.options);
      const load = () => Promise.resolve({ stored, drawn: "unsolved" as const });
      const subject = { instance: stored, version: [stored], format: "svg" as const, options, load };
      return String(await bytesOf(await pictureFile(context, subject)));
    },
  },
};
