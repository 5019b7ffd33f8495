import { forgetKey } from "../client/key.js";
import { useQuery } from "../client/useLoaded.js";
import { Service } from "../generated/operations.js";
import { Link } from "../parts/address.js";

export function Header({ section, signedOut }: { section: string | undefined; signedOut: boolean }) {
  const current = (...sections: (string | undefined)[]) => (sections.includes(section) ? "page" : undefined);
  return (
    <header className="masthead">
      <Link to="/" className="brand" aria-label="Uncross">
        <img src="/assets/page/icon.svg" alt="" width={24} height={24} />
        <span>Uncross</span>
      </Link>
      <nav aria-label="Main">
        <Link to="/" aria-current={current(undefined, "instances", "files", "new")}>
          Maps
        </Link>
        <Link to="/libraries" aria-current={current("libraries")}>
          Libraries
        </Link>
        <Link to="/jobs" aria-current={current("jobs")}>
          Jobs
        </Link>
        <a href="/graphiql">API</a>
      </nav>
      {!signedOut && <Workspace />}
    </header>
  );
}

function Workspace() {
  const service = useQuery(Service, {}).data?.service;
  if (!service?.keyRequired) return null;
  const signOut = () => {
    forgetKey();
    location.reload();
  };
  return (
    <div className="workspace">
      <span className="quiet">{service.workspace}</span>
      <button className="plain" onClick={signOut}>
        Forget key
      </button>
    </div>
  );
}
