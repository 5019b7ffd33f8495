import { mutate, mutation, read } from "./support.js";

export const textOf = (document) => (typeof document === "string" ? document : JSON.stringify(document));

/** One map, as a client that remembers the last revision that it has made. */
export class MapHandle {
  constructor(
    public client,
    public url,
    public id,
    public revision = 1,
    public headers = {},
  ) {}

  static async create({ client, url }, instanceId, document = undefined, name = undefined) {
    const { id } = await mutate(client, "createMap", {
      instanceId,
      name,
      document: document && textOf(document),
    });
    return new MapHandle(client, url, id);
  }

  read = (fields) => read(this.client, "map", this.id, fields);

  settled = async () => JSON.parse((await this.read("settledDocument")).settledDocument);

  /** The whole answer, errors included. */
  send(document, more = {}, fields = "") {
    const input = { id: this.id, revision: this.revision, document: document && textOf(document), ...more };
    return this.client.send(mutation("updateMap", `revision ${fields}`), { input });
  }

  async update(document, fields = "", more = {}) {
    const { data, errors } = await this.send(document, more, fields);
    if (errors) throw new Error(JSON.stringify(errors));
    this.revision = data.updateMap.revision;
    return data.updateMap;
  }

  async step(way, fields = "") {
    const call = `${way}Map(id: "${this.id}", revision: ${this.revision})`;
    const { map } = await this.client.request(`mutation { map: ${call} { revision ${fields} } }`);
    this.revision = map.revision;
    return map;
  }

  get = (ending) => fetch(`${this.url}/maps/${this.id}/map.${ending}`, { headers: this.headers });

  async file(ending = "svg") {
    const response = await this.get(ending);
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    return text;
  }
}
