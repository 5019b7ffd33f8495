// As one file, these read each feed once, and run code that the others have warmed up.
import "./building.js";
import "./names.js";
import "./pictures.js";
import "./schematic.js";
