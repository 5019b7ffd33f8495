import { describeBackends } from "../support/service.js";
import { faults } from "./faults.js";

describeBackends("faults", faults, ["postgres"]);
