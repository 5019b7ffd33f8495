/** For each line's id, the names of the stations at which it calls, sorted. */
export function callsOf({ kind, lines, stations, nodes, tracks }) {
  const onCorridor = ({ from, to, skips = [] }) =>
    stations.filter((_, at) => at + 1 >= from && at + 1 <= to && !skips.includes(at + 1));
  const inNetwork = ({ id }) => {
    const own = tracks.filter((track) => track.lines.some((line) => line.id === id));
    return nodes
      .filter((node) => node.station && !node.notServing?.includes(id))
      .filter((node) => own.some(({ from, to }) => from === node.id || to === node.id))
      .map(({ station }) => station.label);
  };
  return Object.fromEntries(
    lines.map((line) => [line.id, (kind === "corridor" ? onCorridor(line) : inNetwork(line)).sort()]),
  );
}
