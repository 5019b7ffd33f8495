// One file, so that all tests of the page share one service and one browser. Each also runs alone, by `-t`.
import { describe } from "@jest/globals";
import { describeSite } from "./browser.js";
import { benchmarks } from "./benchmarks.js";
import { browsing } from "./browsing.js";
import { claims } from "./claims.js";
import { connection } from "./connection.js";
import { importing } from "./importing.js";
import { keeping } from "./keeping.js";
import { keys } from "./keys.js";
import { mapMaking } from "./mapMaking.js";
import { nextSeason } from "./nextSeason.js";
import { questions } from "./questions.js";
import { shaping } from "./shaping.js";
import { solving } from "./solving.js";
import { tutorial } from "./tutorial.js";

describeSite("the page", (site) => {
  describe("browsing", () => browsing(site));
  describe("benchmarks", () => benchmarks(site));
  describe("the library tutorial", () => tutorial(site));
  describe("importing", () => importing(site));
  describe("questions about a file", () => questions(site));
  describe("making a map", () => mapMaking(site));
  describe("keeping a map", () => keeping(site));
  describe("shaping a schematic", () => shaping(site));
  describe("next season", () => nextSeason(site));
  describe("solving", () => solving(site));
  describe("what it claims", () => claims(site));
  describe("keys", () => keys(site));
  describe("its connection", () => connection(site));
});
