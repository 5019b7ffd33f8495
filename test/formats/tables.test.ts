import { describe, expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import writeXlsxFile from "write-excel-file/node";
import { readInstance } from "../../src/formats/readInstance.js";
import { contentOf, openZip } from "../../src/formats/archives.js";
import { convertByCommand } from "../support/command.js";
import { tracksOf, zipOf } from "../support/feed.js";

const read = async (content) => (await readInstance(content)).instance;
const cellsOf = (text) => text.split("\n").map((row) => row.split(","));
const spansOf = ({ lines }) => lines.map(({ id, from, to }) => `${id} ${from}-${to}`).join(", ");

function workbookOf(sheets) {
  const typed = (cell) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  const dataOf = (text) => cellsOf(text).map((row) => row.map(typed));
  return writeXlsxFile(
    Object.entries(sheets).map(([sheet, text]) => ({ sheet, data: dataOf(text) })),
  ).toBuffer();
}

const LINES = "line,from,to,colour,from side,to side\nA – Süd,1,3,#d62728,,\nB,2,4,#008000,top,";
const MARKS = "station,A,B\nHarbour,x,\nMarkt – Süd,,x\nCastle,x,x\nAirport,,x";
const STOPS = [
  "line,station,lat,lon,colour",
  "A,Harbour,48.001,7.8,#d62728",
  "A,Markt – Süd,48.01,7.81,#d62728",
  "B,Markt – Süd,48.01,7.81,",
  "B,Castle,48.02,7.8,",
].join("\n");

describe.each([
  ["a line per row", LINES],
  ["a station per row", MARKS],
  ["a stop per row", STOPS],
])("%s reads the same", (_, text) => {
  const withDecimalCommas = (delimiter) => text.replaceAll(",", delimiter).replace(/(\d)\.(\d)/g, "$1,$2");
  test.each([
    ["in UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["in UTF-16 with a mark", iconv.encode(text, "utf-16")],
    ["in UTF-16LE without", iconv.encode(text, "utf-16le"), "utf-16le"],
    ["in UTF-16BE without", iconv.encode(text, "utf-16be"), "utf-16be"],
    ["in Windows-1252", iconv.encode(text, "windows-1252"), "windows-1252"],
    ["with semicolons and decimal commas", `sep=;\n${withDecimalCommas(";")}`],
    ["with tabs and decimal commas", withDecimalCommas("\t")],
    ["with quotes, tabs and spaces", text.replace(/[^,\n]+/g, '" $&" ').replaceAll(",", "\t")],
    ["with CRLF and empty rows", text.replaceAll("\n", "\r\n,,\r\n\r\n")],
    ["under a title with a stray quote", `"Our network\n${text}`],
    ["with CR", text.replaceAll("\n", "\r")],
    [
      "with other headers",
      text.replace(/line|from side|station|lat|lon/g, (name) => ` ${name.toUpperCase().replace(" ", "_")} `),
    ],
    ["under a title", `[Draft] Our network; summer, 2031\n\n${text}`],
    ["with semicolons under a title with commas", `Lines, stations, and more\n${withDecimalCommas(";")}`],
    ["with an empty first column", text.replace(/^/gm, ",")],
    ["with a row of totals", `${text}\nTotal,3,7`],
    ["without # in colours", text.replaceAll("#", "")],
  ])("%s", async (...[, content, encoding]) => {
    expect((await readInstance(content, { encoding })).instance).toEqual(await read(text));
  });

  test("as a workbook, where 008000 becomes a number", async () => {
    const workbook = await workbookOf({ Cover: "Our network", Data: `Title\n\n${text.replaceAll("#", "")}` });
    expect(await read(workbook)).toEqual(await read(text));
  });
});

describe("a line per row", () => {
  test("gives a corridor, with from and to in either order", async () => {
    const expected = {
      kind: "corridor",
      stations: ["1", "2", "3", "4"],
      lines: [
        { id: "A – Süd", from: 1, to: 3, color: "#d62728" },
        { id: "B", from: 2, to: 4, color: "#008000", fromSide: "TOP" },
      ],
    };
    expect(await read(LINES)).toEqual(expected);
    expect(await read(LINES.replace("2,4,#008000,top,", "4.0,2,#008000,,top"))).toEqual(expected);
  });

  const NAMED = "line,from,to\nA,Harbour,castle\nB,Airport,Market";
  const NAMES = ["Harbour", "Market", "Castle", "Airport"];

  test.each([
    ["in a row above", () => `Stations,${NAMES.join()}\n${NAMED}`],
    ["in a sentence above", () => `# Stations: ${NAMES.join(", ")}\n${NAMED}`],
    ["in one cell above", () => workbookOf({ Lines: `Stations:,${NAMES.join("; ")}\n${NAMED}` })],
    ["in a column above", () => `Stations\n${NAMES.join("\n")}\n\n${NAMED}`],
    ["in a column below", () => `${NAMED}\n\nStations\n${NAMES.join("\n")}`],
    [
      "in a column beside",
      () => "line,from,to,stations\nA,Harbour,Castle,Harbour\nB,Airport,Market,Market\n,,,Castle\n,,,Airport",
    ],
    [
      "by their numbers beside",
      () =>
        "line no,from,to,station,order\nA,Harbour,Castle,Castle,3\nB,Airport,Market,Market,2\n,,,Harbour,1\n,,,Airport,4",
    ],
    [
      "by their numbers on a sheet",
      () => workbookOf({ Lines: NAMED, List: "Order,Station\n4,Airport\n3,Castle\n1,Harbour\n2,Market" }),
    ],
    ["on a sheet", () => workbookOf({ Stations: NAMES.join("\n"), Lines: NAMED })],
    [
      "on a sheet with more columns",
      () => workbookOf({ List: `Station,Zone,Notes,Code\n${NAMES.join(",1\n")}`, Lines: NAMED }),
    ],
  ])("takes the order of stations %s", async (_, content) => {
    const corridor = await read(await content());
    expect([corridor.stations, spansOf(corridor)]).toEqual([NAMES, "A 1-3, B 2-4"]);
  });

  test("takes other words for its columns", async () => {
    const { lines } = await read("id,line name,first stop,last stop,side at start\n1,Red,1,3,top");
    expect(lines).toEqual([{ id: "1", label: "Red", from: 1, to: 3, fromSide: "TOP" }]);
    expect((await read("line name,from,to\nRed,1,3")).lines).toEqual([{ id: "Red", from: 1, to: 3 }]);
  });

  test("finds the order where only one fits, and says so", async () => {
    const { instance, warnings } = await readInstance("line,from,to\nA,M,C\nB,H,C\nC,H,M\nD,C,Z");
    expect(spansOf(instance)).toBe("A 2-3, B 1-3, C 1-2, D 3-4");
    expect(warnings).toEqual([expect.stringContaining('"H", "M", "C", "Z"')]);
  });
});

describe("a station per row", () => {
  test.each([
    MARKS,
    ",A,B\nHarbour,●,-\nMarket,|,✓\nCastle,●,✓\nAirport,,✓",
    "Plan, 2031\nHalt,A,B\nHarbour,1,0\nMarket,0,1\nCastle,1,1\nAirport,0,1",
    "No.,Station,km,A,B\n1,Harbour,0,08:00,no\n2,Market,2.5,,yes\n3,Castle,4,08:09,yes\n4,Airport,9,,yes",
    "Station,A,B\nHarbour,✅,❌\nMarket,✅,✅\nCastle,✅,✅\nAirport,❌,✅",
    "Station,A,B\nHarbour,✓,×\nMarket,✓,✓\nCastle,✓,✓\nAirport,x,✓",
    "Station,A,B\nHarbour,✗,--\nMarket,✗,x\nCastle,✗,x\nAirport,,x",
    "Station,Zone,A,B,Notes\nHarbour,1,x,,*\nMarket,1,x,x,\nCastle,1,x,x,*\nAirport,1,,x,",
    "Position,Station,A,B\n4,Airport,,x\n3,Castle,x,x\n1,Harbour,x,\n2,Market,x,x",
    "A,B,Station\nx,,Harbour\n,x,Market\nx,x,Castle\n,x,Airport",
  ])("runs each line from its first mark to its last: %j", async (text) => {
    expect(spansOf(await read(text))).toBe("A 1-3, B 2-4");
  });

  test.each([
    ["a gap", "station,Local,Express\nH,x,x\nM,x,\nC,x,-\nP,x,x\nA,x,x", [undefined, [2, 3]]],
    ["a gap, with lines down", "line,H,M,C,P\nLocal,x,x,x,x\nExpress,,x,,x", [undefined, [3]]],
    ["a timetable's bar", "station,Local,Express\nH,8:00,8:10\nM,8:05,|\nC,8:09,8:15", [undefined, [2]]],
    ["nothing where bars are the marks", "station,A,B\nH,|,\nM,|,|\nC,|,|", [undefined, undefined]],
    ["nothing where only ends are marked", "station,A,B\nH,x,\nM,,x\nC,x,\nP,,x", [undefined, undefined]],
  ])("takes for stations that a line passes: %s", async (_, text, skips) => {
    expect((await read(text)).lines.map((line) => line.skips)).toEqual(skips);
  });

  test("tells the name of line N from a no", async () => {
    expect(spansOf(await read("Station,N,Q\nH,N,\nM,N,Q\nC,,Q"))).toBe("N 1-2, Q 2-3");
    expect(spansOf(await read("Station,N,Q\nH,Y,N\nM,Y,Y\nC,N,Y"))).toBe("N 1-2, Q 2-3");
  });

  test("takes a workbook's times, with seconds too", async () => {
    const time = (value) => ({ value, type: Number, format: "hh:mm:ss" });
    const data = [
      ["Station", "A"],
      ["H", time(0.25)],
      ["M", time(0.36)],
    ];
    const workbook = await writeXlsxFile(data).toBuffer();
    expect(spansOf(await read(workbook))).toBe("A 1-2");
    expect(spansOf(JSON.parse(convertByCommand(workbook)))).toBe("A 1-2");
  });

  test("warns of last rows that may be notes", async () => {
    const { warnings } = await readInstance(`${MARKS}\nx = calls here`);
    expect(warnings).toEqual([expect.stringMatching(/No line reaches.*"x = calls here"/)]);
    expect(await read(`${MARKS}\n\nx = calls here`)).toEqual(await read(MARKS));
  });

  test("warns of a hollow sign that may stand for an empty cell", async () => {
    const { warnings } = await readInstance("Station,A,B,C\nH,●,○,●\nM,●,○,○\nC,○,○,●");
    expect(warnings).toEqual([expect.stringContaining('line "A", "○" was taken for a mark')]);
  });
});

describe("a stop per row", () => {
  const HEADER = "line,station,lat,lon";

  test("gives a network, on which an express uses the local tracks", async () => {
    const { instance, warnings } = await readInstance(
      `${HEADER}\nL,a,48,7\n,b,48.001,7.01\n,c,48,7.02\nX,a,,\nX,c,,`,
    );
    expect(tracksOf(instance)).toEqual({ "a-b": "L X", "b-c": "L X" });
    expect(instance.nodes[1]).toEqual({
      id: "b",
      position: [7.01, 48.001],
      station: { id: "b", label: "b" },
      notServing: ["X"],
    });
    expect(warnings).toEqual([expect.stringMatching(/skip stations.*"X"/)]);
  });

  test("one name is one station only where its positions are close", async () => {
    const text = `${HEADER}\nA,a,48,7\nA,23 St,48,7.01\nB,A,48.0001,7\nB,23 St,48.01,7`;
    const { instance, warnings } = await readInstance(text);
    expect(tracksOf(instance)).toEqual({ "23 St-a": "A", "23 St (2)-a": "B" });
    expect(warnings).toEqual([expect.stringContaining('"23 St"')]);
  });

  test.each([
    "line,name,lat,lon\nA,a,48,7\nA,b,48,7.01",
    "line,stop,name,lat,lon\nA,1,a,48,7\nA,2,b,48,7.01",
    "line,stop,stop name,lat,lon\nA,1,a,48,7\nA,2,b,48,7.01",
    "line,name,stop,lat,lon\nA,Red,a,48,7\nA,Red,b,48,7.01",
    "name,stop,lat,lon\nA,a,48,7\nA,b,48,7.01",
  ])("finds the column of the stations' names: %j", async (text) => {
    expect(tracksOf(await read(text))).toEqual({ "a-b": "A" });
  });

  const positionsOf = async (text) => (await read(text)).nodes.map(({ position }) => position.join());

  test("takes hemispheres", async () => {
    const text = `${HEADER}\nA,a,0.1° N,7.1° W\nA,b,0.1S,7 e`;
    expect(await positionsOf(text)).toEqual(["-7.1,0.1", "7,-0.1"]);
    await expect(read(text.replace("0.1S", "0.1E"))).rejects.toThrow('row 3, column "lat"');
  });

  test("does not take a grid for degrees", async () => {
    const text = "line,station,x,y\nA,a,0,0\nA,b,40,80";
    expect(await positionsOf(text)).toEqual(["0,0", "0.359326,0.718633"]);
    expect(await positionsOf(text.replace("40", "40.5"))).toEqual(["0,0", "40.5,80"]);
  });

  test("takes branches, sequence numbers and metres", async () => {
    const text =
      "line,branch,seq,station,x,y\nY,1,2,b,1000,0\nY,1,1,a,0,0\nY,1,3,c,2000,900\nY,2,1,b,,\nY,2,2,d,2000,-900";
    expect(tracksOf(await read(text))).toEqual({ "a-b": "Y", "b-c": "Y", "b-d": "Y" });
    const resumed = `${HEADER}\nY,a,48,7\nY,b,48,7.1\nZ,a,,\nZ,b,,\nY,a,,\nY,c,48.1,7`;
    expect(tracksOf(await read(resumed))).toEqual({ "a-b": "Y Z", "a-c": "Y" });
  });
});

test.each([
  ["line,from,to\nA,H,C\nB,M,Z", 'ambiguous: nothing says whether "H" or "M" comes first'],
  ["line,from,to\nA,H,C\nB,C,H", "ambiguous: the rows contradict each other"],
  ["line,from,to\nA,1,3\nB,2,Castle", 'row 3, column "to": expected a station\'s number'],
  ["line;from;to\nA;1;2.000", 'row 2, column "to": "2.000" is no whole number'],
  ["Title\n\nline,from,to\nA,1,3\nA,2,2", 'row 5, column "line": "A" is already the id of row 4'],
  ["line,from,to\nA,0,3", 'row 2, column "from": expected a station from 1 to 3'],
  ["line,from,to,to\nA,1,3,4", "two columns have this header"],
  ["line,from,to,color\nA,1,3,808", "could be #808 or #000808"],
  ["line,from,to,color\nA,1,3,reddish", 'row 2, column "color": expected a colour'],
  ["line,from\nA,1", 'row 1: this header has no column for "to"'],
  ["line,from,to", "no rows under this header"],
  ["station,A\nH,x\nM,perhaps\nC,x", 'row 3, column "A": expected a mark'],
  ["station,A,B\nH,x,x\nM,x,", 'row 2, column "B": this is the line\'s only mark'],
  ["line,station,lat,lon\nA,a,48,1,7,8\nA,b,48,2,7,9", 'row 2: "8" is under no header'],
  [
    "line,station,lat,lon\nA,a,139.7,35.6\nA,b,139.8,35.6",
    'row 2, column "lat": expected a number from -90 to 90',
  ],
  ["line,station,lat,lon\nA,a,48,7\nA,b,,", 'row 3, column "lat": "b" needs coordinates'],
  ["line,station,lat,lon\nA,a,48,7", "needs at least two stations"],
  ["Dear all,\nsee you soon", "not JSON, a GTFS feed or a table"],
])("%j is refused: %s", async (text, message) => {
  await expect(readInstance(text)).rejects.toMatchObject({
    code: "INVALID_INPUT",
    message: expect.stringContaining(message),
  });
});

test("a table or a workbook past a limit is refused", async () => {
  const refused = { code: "LIMIT_EXCEEDED" };
  await expect(readInstance("line,from,to\nA,1,99999999999")).rejects.toMatchObject(refused);
  await expect(readInstance(`line,from,to\n${",".repeat(5_000_000)}`)).rejects.toMatchObject(refused);
  const ragged = `line,stations\nA${",a".repeat(5000)}${"\nB,a,b".repeat(5000)}`;
  await expect(readInstance(ragged)).rejects.toMatchObject(refused);
  await expect(readInstance(`line,stations\nA,${"a>".repeat(5_000_001)}`)).rejects.toMatchObject(refused);
  const workbook = await workbookOf({ Lines: LINES });
  await expect(readInstance(workbook, { maxExpandedBytes: 500 })).rejects.toMatchObject(refused);
  await expect(readInstance(await edited(workbook, 'r="A3"', 'r="XFD1048576"'))).rejects.toMatchObject(
    refused,
  );
});

test("cells that have a style but no value do not count against the limit", async () => {
  const far = '<row r="9000"><c r="XFD9000" s="0"/></row></sheetData>';
  expect(await read(await edited(await workbookOf({ Lines: LINES }), "</sheetData>", far))).toEqual(
    await read(LINES),
  );
});

describe("a workbook", () => {
  const OLD = "line,from,to\nOld,1,2";

  test("is read from its first visible sheet, or from the one that is named", async () => {
    const workbook = await edited(
      await workbookOf({ Old: OLD, Now: LINES }),
      'name="Old"',
      'name="Old" state="hidden"',
    );
    expect((await readInstance(workbook)).reading).toMatchObject({ sheet: "Now", sheets: ["Old", "Now"] });
    expect((await readInstance(workbook, { sheet: "old" })).reading.lines).toEqual(["Old"]);
    await expect(readInstance(workbook, { sheet: "New" })).rejects.toThrow('The sheets are "Old", "Now"');
  });

  test("may have a chart for a sheet, and a date past the end of time", async () => {
    const workbook = await workbookOf({ Chart: "chart", Lines: LINES });
    const chart = await edited(workbook, "relationships/worksheet", "relationships/chartsheet");
    expect(await read(chart)).toEqual(await read(LINES));
    const rows = [["line", "from", "to", "opened"], ["A", 1, 3, { value: 20240101123, type: Number, format: "dd/mm/yyyy" }]]; // prettier-ignore
    expect(spansOf(await read(await writeXlsxFile(rows).toBuffer()))).toBe("A 1-3");
  });

  test("may have a sheet for each line", async () => {
    expect(
      spansOf(
        await read(await workbookOf({ Coast: "Stop\nPier\nMill\nZoo", Valley: "Stop\nMill\nZoo\nFarm" })),
      ),
    ).toBe("Coast 1-3, Valley 2-4");
  });

  test("may have the coordinates on another sheet", async () => {
    const places = "name,lat,lon\nPier,48,7\nMill,48,7.01\nZoo,48.01,7.01";
    const { nodes } = await read(await workbookOf({ Places: places, Lines: "A,B\nPier,Mill\nMill,Zoo" }));
    expect(nodes.map(({ id, position }) => `${id} ${position}`)).toEqual([
      "Pier 7,48",
      "Mill 7.01,48",
      "Zoo 7.01,48.01",
    ]);
  });
});

async function edited(workbook, from, to) {
  const files = {};
  for (const file of (await openZip(workbook, Infinity)).files) {
    files[file.path] = (await contentOf(file)).toString().replace(from, to);
  }
  return zipOf(files);
}
