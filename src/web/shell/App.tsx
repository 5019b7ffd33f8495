import { useEffect, useRef, useState } from "react";
import { type AroundNavHandler, Redirect, Route, Router, Switch, useLocation } from "wouter";
import { JobsView } from "../catalog/JobsView.js";
import { LibrariesView } from "../catalog/LibrariesView.js";
import { LibraryView } from "../catalog/LibraryView.js";
import { BASE } from "../client/base.js";
import { useAnswer, useReadOnly, useServerIsAway } from "../client/queries.js";
import { whenKeyNeeded } from "../client/request.js";
import { Service } from "../generated/operations.js";
import { HomeView } from "../home/HomeView.js";
import { InstancesView } from "../home/InstancesView.js";
import { FileView } from "../importing/FileView.js";
import { Importer } from "../importing/Importer.js";
import { TypingView } from "../importing/TypingView.js";
import { Missing } from "../parts/views.js";
import { MapView } from "../workbench/MapView.js";
import { Header } from "./Header.js";
import { KeyPrompt } from "./KeyPrompt.js";

const followLink: AroundNavHandler = (navigate, to, options) => {
  navigate(to, options);
  scrollTo(0, 0);
};

/** `refusal` is that of a key which came in the address. */
export function App({ refusal }: { refusal: Error | undefined }) {
  const [keyNeeded, setKeyNeeded] = useState<{ refusal: Error | undefined }>();
  useEffect(() => whenKeyNeeded((stored) => setKeyNeeded({ refusal: refusal ?? stored })), [refusal]);
  const isAway = useServerIsAway();

  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    // A link that has gone with its view leaves the focus nowhere.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <Router base={BASE} aroundNav={followLink}>
      <Header signedOut={!!keyNeeded} />
      <main ref={main} tabIndex={-1}>
        <div role="status">
          {isAway && <p className="toast">The server cannot be reached. Reconnecting…</p>}
        </div>
        {keyNeeded ? <KeyPrompt {...keyNeeded} /> : <Views />}
      </main>
    </Router>
  );
}

function Views() {
  const onlyLibrary = useReadOnly();
  // What a view may ask for depends on the key.
  if (!useAnswer(Service, {}).isFetched) return null;
  return (
    <Importer>
      <Switch>
        <Route path="/instances/:id">{({ id }) => <MapView instanceId={id} />}</Route>
        <Route path="/libraries/:id">{({ id }) => <LibraryView key={id} id={id} />}</Route>
        {onlyLibrary && <Redirect to={`/libraries/${onlyLibrary}`} replace />}
        <Route path="/" component={HomeView} />
        <Route path="/new" component={TypingView} />
        <Route path="/files/:id">{({ id }) => <FileView key={id} id={id} />}</Route>
        <Route path="/maps/:id">{({ id }) => <MapView mapId={id} />}</Route>
        <Route path="/instances" component={InstancesView} />
        <Route path="/jobs/:id">{({ id }) => <MapView jobId={id} />}</Route>
        <Route path="/jobs" component={JobsView} />
        <Route path="/libraries" component={LibrariesView} />
        <Route>
          <Missing what="page" />
        </Route>
      </Switch>
    </Importer>
  );
}
