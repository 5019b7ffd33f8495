import { Link } from "wouter";
import { useImporter } from "../importing/Importer.js";
import { useTitle } from "../parts/address.js";
import { FileButton } from "../parts/fields.js";
import { ExampleCards } from "./ExampleCards.js";
import { MapList } from "./MapList.js";

export function HomeView() {
  useTitle(undefined);
  const { importFiles } = useImporter();
  return (
    <div className="page">
      <div className="welcome">
        <div>
          <h1>Transit maps with every line in its best place</h1>
          <p className="quiet">
            Uncross orders the lines on shared tracks and draws the map. It proves that no order has fewer
            penalty points for crossings that are hard to follow or, if you prefer, fewer crossings.
          </p>
        </div>
        <div className="drop-zone">
          <strong>Drop a file anywhere</strong>
          <div className="quiet">A GTFS timetable, a spreadsheet, or routes from a GIS or OpenStreetMap</div>
          <div className="row">
            <FileButton label="Choose a file" className="primary" multiple onFiles={importFiles} />
            <Link to="/new" className="button">
              Type your lines
            </Link>
          </div>
        </div>
      </div>
      <section>
        <h2>Or try an example</h2>
        <ExampleCards />
      </section>
      <section>
        <h2>Your maps</h2>
        <MapList />
        <p className="hint">
          What the API has stored is under <Link to="/instances">Instances</Link>.
        </p>
      </section>
    </div>
  );
}
