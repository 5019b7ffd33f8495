/** What pictures call each station: its name in the chosen language, tidied, and one in a second language beneath. */
import { listOf, quote } from "../../core/model/errors.js";
import type { Instance, Network } from "../../core/model/instance.js";
import { languagesOf } from "../../core/model/translations.js";
import { tidyNames } from "../../words/tidyNames.js";
import type { DrawOptions } from "../drawOptions.js";

/** The same language, or else a variant of it: `en` is served by `en-GB`, and the other way round. */
function nearestLanguage(code: string, offered: string[]): string | undefined {
  const tagOf = (text: string) => text.toLowerCase().replaceAll("_", "-");
  const base = tagOf(code).split("-")[0];
  return (
    [tagOf(code), base].map((tag) => offered.find((other) => tagOf(other) === tag)).find(Boolean) ??
    offered.find((other) => tagOf(other).startsWith(`${base}-`))
  );
}

/** By node; empty where a station has no name in that language. */
function translated(instance: Instance, code: string | undefined, warnings: string[]): string[] {
  if (code === undefined) return [];
  const offered = languagesOf(instance);
  const language = nearestLanguage(code, offered);
  if (language !== undefined && instance.kind === "network")
    return instance.nodes.map(({ station }) => station?.translations?.[language] ?? "");
  const others = offered.length > 0 ? `; it has ${listOf(offered)}` : "";
  warnings.push(`the data has no names in the language ${quote(code)}, so its own are shown${others}`);
  return [];
}

/** All by node, and empty where there is nothing to show. */
export function stationNames(instance: Instance, { names: spelling, language }: DrawOptions) {
  const stations = instance.kind === "network" ? instance.nodes.map(({ station }) => station) : [];
  const dataNames =
    instance.kind === "corridor" ? instance.stations : stations.map((one) => one?.label ?? "");
  const warnings: string[] = [];
  const spell = (names: string[]) => (spelling === "raw" ? names : tidyNames(names));
  const own = spell(dataNames);
  const shownIn = (code: string | undefined) => {
    const translations = spell(translated(instance, code, warnings));
    return own.map((name, node) => translations.at(node) || name);
  };
  const [first, second] = [0, 1].map((rank) => language?.at(rank));
  const names = shownIn(first).map((name, node) => (stations.at(node)?.isRenamed ? dataNames[node] : name));
  const beneath = second === undefined || instance.kind === "corridor" ? [] : shownIn(second);
  const secondNames = names.map((name, node) => (beneath.at(node) === name ? "" : (beneath.at(node) ?? "")));
  return { dataNames, names, secondNames, warnings };
}

/** `names` is by node. */
export function withNames(network: Network, names: string[]): Network {
  const nodes = network.nodes.map((node, at) =>
    node.station && names[at] ? { ...node, station: { ...node.station, label: names[at] } } : node,
  );
  return { ...network, nodes };
}

/** For a file of data, which has one name for a station, as the source spells it. */
export function inLanguage(instance: Instance, language: string[] | undefined) {
  if (!language) return { instance, warnings: [] };
  const { names, warnings } = stationNames(instance, { names: "raw", language: language.slice(0, 1) });
  return { instance: instance.kind === "network" ? withNames(instance, names) : instance, warnings };
}
