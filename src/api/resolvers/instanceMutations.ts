import { throwIfAny, UncrossError } from "../../model/errors.js";
import type { RouteNetwork } from "../../model/networkFromRoutes.js";
import { deleteInstance, updateInstance } from "../../store/instances.js";
import { contentOf, findOwn, getOwn } from "../context.js";
import { notFound } from "../errors.js";
import { labelFaults, withoutNulls } from "../../catalog/faults.js";
import type { CreateNetworkInput, Resolvers } from "../generated/schema.js";
import { inLibrary, storeInstance } from "../storeInstance.js";
import { refuseOverLimit } from "../../catalog/storedInstance.js";

export const instanceMutations: Resolvers = {
  Mutation: {
    createInstance(_, { input }, context) {
      const { limits, run } = context;
      const { name, stations, stationCount, lines } = input;
      if (stations && stationCount != null) {
        throw new UncrossError("INVALID_INPUT", [
          { place: "stationCount", message: "give this or stations, not both" },
        ]);
      }
      refuseOverLimit(limits, "stations", stations?.length ?? stationCount ?? 0);
      refuseOverLimit(limits, "lines", lines.length);
      const corridor = { name, stations: stations ?? stationCount ?? undefined, lines };
      return storeInstance(context, input, () => run("readCorridor", { corridor, limits }));
    },

    createNetwork(_, { input }, context) {
      const { limits, run } = context;
      refuseOverLimit(limits, "stations", input.stations.length);
      refuseOverLimit(limits, "lines", input.lines.length);
      return storeInstance(context, input, () => run("readRoutes", { network: toRoutes(input), limits }));
    },

    importInstance(_, { input }, context) {
      const { content, encoding, modes, routes } = input;
      const file = { content, base64: encoding === "BASE64", ...withoutNulls({ modes, routes }) };
      return storeInstance(context, input, () =>
        context.run("readContent", { ...file, limits: context.limits }),
      );
    },

    async copyInstance(_, { input }, context) {
      const { id, name, tags, source } = await getOwn(context, "instance", input.instanceId);
      const pins = (input.pins ?? []).map((pin) => ({ ...pin, side: pin.side ?? null }));
      return storeInstance(
        context,
        { name: input.name ?? name, tags, source, libraryId: input.libraryId },
        async () => context.run("copy", { ...(await contentOf(context, id)), pins, limits: context.limits }),
      );
    },

    async updateInstance(_, { input: { id, libraryId, ...labels } }, context) {
      await getOwn(context, "instance", id);
      throwIfAny(labelFaults(labels));
      const update = () => updateInstance(context.db, id, { ...withoutNulls(labels), libraryId });
      return (await inLibrary(context, libraryId, update)) ?? notFound("instance", id);
    },

    async deleteInstance(_, { id }, context) {
      return (await findOwn(context, "instance", id)) !== null && deleteInstance(context.db, id);
    },
  },
};

function toRoutes({ name, stations, lines }: CreateNetworkInput): RouteNetwork {
  return {
    name: name ?? undefined,
    stations: stations.map(({ id, name: label, x, y }) => ({
      id,
      label: label ?? undefined,
      position: [x, y],
    })),
    lines: lines.map((line) => ({ ...withoutNulls(line), id: line.id, stations: line.stations })),
  };
}
