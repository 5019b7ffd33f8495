import type { Instance } from "./instance.js";

/** Ids are often opaque, so people see labels where those tell lines apart. */
export class Names {
  private readonly lines: Map<string, string>;
  private readonly nodes: Map<string, string>;

  constructor(private readonly instance: Instance) {
    const labels = instance.lines.map(({ id, label }) => label ?? id);
    const distinct = new Set(labels).size === labels.length;
    const shown = (id: string, label: string) => (distinct || label === id ? label : `${label}(${id})`);
    this.lines = new Map(instance.lines.map(({ id }, at) => [id, shown(id, labels[at])]));
    const nodes = instance.kind === "network" ? instance.nodes : [];
    this.nodes = new Map(
      nodes.map(({ id, station }) => [id, station ? (station.label ?? id) : `junction ${id}`]),
    );
  }

  line(id: string): string {
    return this.lines.get(id) ?? id;
  }

  /** Of a node as a layout names it, or of a corridor's station at a 1-based position. */
  node(id: string | number): string {
    if (typeof id === "string") return this.nodes.get(id) ?? id;
    return this.instance.kind === "corridor" ? this.instance.stations[id - 1] : String(id);
  }

  order(ids: string[]): string {
    const separator = ids.some((id) => this.line(id).includes(" ")) ? ", " : " ";
    return ids.map((id) => this.line(id)).join(separator);
  }
}
