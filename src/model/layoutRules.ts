import { type Fault, quote } from "./errors.js";
import type { PortOrders } from "./portOrders.js";
import { continues, nodeOfPort, pinAt, type Topology } from "./topology.js";

export function placeOfPort(port: number): string {
  return `tracks[${port >> 1}].${port & 1 ? "atTo" : "atFrom"}`;
}

/** Each port must list exactly its track's lines. */
export function permutationFaults({ lineIds, tracks }: Topology, orders: PortOrders): Fault[] {
  const faults: Fault[] = [];
  const awaitedAt = new Int32Array(lineIds.length).fill(-1);
  for (let port = 0; port < 2 * tracks.length; port++) {
    const report = (line: number, fault: string) =>
      faults.push({ place: placeOfPort(port), message: `line ${quote(lineIds[line])} ${fault}` });
    const { lines } = tracks[port >> 1];
    for (const line of lines) awaitedAt[line] = port;
    for (const line of orders[port]) {
      if (awaitedAt[line] === port) awaitedAt[line] = -1;
      else report(line, lines.includes(line) ? "is listed twice" : "does not run on this track");
    }
    for (const line of lines) if (awaitedAt[line] === port) report(line, "is missing");
  }
  return faults;
}

/** Ends must lie outside all passing lines, and pinned ends on their side. */
export function peripheryFaults(topology: Topology, orders: PortOrders): Fault[] {
  const faults: Fault[] = [];
  const passesAt = new Int32Array(topology.lineIds.length).fill(-1);
  orders.forEach((order, port) => {
    for (const exit of topology.nodes[nodeOfPort(topology, port)].ports) {
      if (exit === port) continue;
      for (const line of orders[exit]) if (continues(topology, line, port, exit)) passesAt[line] = port;
    }
    const passes = (line: number) => passesAt[line] === port;
    const [firstPassing, lastPassing] = [order.findIndex(passes), order.findLastIndex(passes)];
    let bottomSeen = false;
    order.forEach((line, at) => {
      if (passes(line)) return;
      const pin = pinAt(topology, port, line);
      const belowPassing = firstPassing >= 0 && at > firstPassing;
      const abovePassing = at < lastPassing;
      bottomSeen ||= pin === "BOTTOM";
      const offSide = pin === "TOP" ? belowPassing || bottomSeen : pin === "BOTTOM" && abovePassing;
      if (!offSide && !(belowPassing && abovePassing)) return;
      const fault = offSide ? `is pinned ${pin} but ends elsewhere` : "ends between passing lines";
      faults.push({ place: placeOfPort(port), message: `line ${quote(topology.lineIds[line])} ${fault}` });
    });
  });
  return faults;
}
