import { type ReactNode, useEffect, useRef } from "react";
import { JobsView } from "../catalog/JobsView.js";
import { LibrariesView } from "../catalog/LibrariesView.js";
import { LibraryView } from "../catalog/LibraryView.js";
import { useConnection } from "../client/connection.js";
import { HomeView } from "../home/HomeView.js";
import { FileView } from "../importing/FileView.js";
import { Importer } from "../importing/Importer.js";
import { TypingView } from "../importing/TypingView.js";
import { useAddress } from "../parts/address.js";
import { Missing } from "../parts/Pending.js";
import { MapView } from "../workbench/MapView.js";
import { Header } from "./Header.js";
import { KeyPrompt } from "./KeyPrompt.js";

export function App() {
  const { keyNeeded, waiting } = useConnection();
  const { pathname } = useAddress();
  const steps = pathname.split("/").filter(Boolean);
  const [section, id] = [steps.at(0), steps.at(1)];

  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    // A link that has gone with its view leaves the focus nowhere.
    if (document.activeElement !== document.body) return;
    main.current?.focus({ preventScroll: true });
  }, [pathname]);

  return (
    <>
      <Header section={section === "jobs" && id ? "instances" : section} signedOut={keyNeeded} />
      <main ref={main} tabIndex={-1}>
        <div role="status">
          {waiting > 0 && <p className="toast">The server cannot be reached. Reconnecting…</p>}
        </div>
        {keyNeeded ? (
          <KeyPrompt />
        ) : (
          <Importer libraryId={section === "libraries" ? id : undefined}>{viewOf(section, id)}</Importer>
        )}
      </main>
    </>
  );
}

function viewOf(section: string | undefined, id: string | undefined): ReactNode {
  if (section === undefined) return <HomeView />;
  if (section === "new") return <TypingView />;
  if (section === "files" && id) return <FileView key={id} id={id} />;
  if (section === "instances" && id) return <MapView instanceId={id} />;
  if (section === "jobs") return id ? <MapView jobId={id} /> : <JobsView />;
  if (section === "libraries") return id ? <LibraryView key={id} id={id} /> : <LibrariesView />;
  return <Missing what="page" />;
}
