import { expect, test } from "@jest/globals";
import { readInstance } from "../../src/formats/readInstance.js";
import { colorDistance } from "../../src/colors/colorMath.js";
import { parseColor } from "../../src/core/model/color.js";
import { lineColors } from "../../src/colors/lineColors.js";

const BASIC = ["red", "mediumblue", "green", "yellow", "orange", "purple", "black"];

const nearestName = (color) =>
  BASIC.toSorted((a, b) => colorDistance(parseColor(a), color) - colorDistance(parseColor(b), color))[0];

async function colorsOf(rows, header = "line,from,to") {
  const { instance } = await readInstance(Buffer.from([header, ...rows].join("\n")));
  return [...lineColors(instance).values()];
}

test("a line without a colour is drawn in the one that it is named after", async () => {
  const names = ["Green Line", "Gelb", "Ligne bleue", "RED", "Línea naranja", "紫線"];
  const colors = await colorsOf(names.map((name) => `${name},1,3`));
  expect(colors.map(nearestName)).toEqual(["green", "yellow", "mediumblue", "red", "orange", "purple"]);
});

test("the other lines keep clear of that colour, and a name that only holds a colour's word is no colour", async () => {
  const [first, street, red] = await colorsOf(["A,1,3", "Red Street,1,3", "Red,1,3"]);
  expect([first, street, red].map((color) => nearestName(color) === "red")).toEqual([false, false, true]);
});

test("a stated colour comes before the name", async () => {
  const colors = await colorsOf(["Red,1,3,#0000ff", "Green,1,3,"], "line,from,to,colour");
  expect([colors[0], nearestName(colors[1])]).toEqual(["#0000ff", "green"]);
});

test.each([
  ["corridor JSON", '{"stations":3,"lines":[{"id":"A","from":1,"to":3,"color":"#123456"}]}'],
  ["marks", "station,A,B\ncolour,#123456,\nHarbour,x,\nMarket,x,x\nCastle,,x"],
  ["stops", "line,station,colour\nA,Harbour,#123456\nA,Market,"],
  ["stops with coordinates", "line,station,lat,lon,colour\nA,Harbour,48,7.8,#123456\nA,Market,48,7.81,"],
])("the colours of %s stay unless the palette is asked for", async (_, text) => {
  const colorWith = async (options) => (await readInstance(text, options)).instance.lines[0].color;
  expect([await colorWith({}), await colorWith({ colors: "palette" })]).toEqual(["#123456", undefined]);
});
