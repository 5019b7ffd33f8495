import { Link, useLocation } from "wouter";
import { BASE } from "../client/base.js";
import { dropKey, forgetKeys } from "../client/key.js";
import { useAnswer, useReadOnly } from "../client/queries.js";
import { Service } from "../generated/operations.js";

const SECTIONS = { "/": "Maps", "/libraries": "Libraries", "/jobs": "Jobs" };

export function Header({ signedOut }: { signedOut: boolean }) {
  const [path] = useLocation();
  const isReadOnly = useReadOnly();
  // One job is shown as a map.
  const section = path === "/jobs" ? path : path.startsWith("/libraries") ? "/libraries" : "/";
  return (
    <header className="masthead bar">
      <Link to="/" className="brand bar" aria-label="Uncross">
        <img src={`${BASE}/assets/page/icon.svg`} alt="" width={24} height={24} />
        <span>Uncross</span>
      </Link>
      <nav className="tabs" aria-label="Main">
        {Object.entries(isReadOnly ? { "/libraries": "Library" } : SECTIONS).map(([to, name]) => (
          <Link key={to} to={to} aria-current={to === section ? "page" : undefined}>
            {name}
          </Link>
        ))}
        {!isReadOnly && <a href={`${BASE}/graphiql`}>API</a>}
      </nav>
      {!signedOut && <Workspace />}
    </header>
  );
}

function Workspace() {
  const service = useAnswer(Service, {}).data?.service;
  if (!service?.keyRequired) return null;
  const signOut = () => {
    // The browser may also remember its owner's key.
    if (service.readOnlyLibraryId) dropKey();
    else forgetKeys();
    location.reload();
  };
  return (
    <div className="workspace bar">
      <span className="quiet">{service.readOnlyLibraryId ? "Read-only" : service.workspace}</span>
      <button className="plain" onClick={signOut}>
        Forget key
      </button>
    </div>
  );
}
