// DATABASE_URL is read by pg's own parser. That parser passes over what it does not know, as pg does with most of
// psql's variables. So each setting is first held against the lists here: it is honoured, or refused by name.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { stringify } from "node:querystring";
import type { ClientConfig } from "pg";
import { parse, parseIntoClientConfig } from "pg-connection-string";
import { quote } from "../core/model/errors.js";

export interface DatabaseAddress {
  url: string;
  /** What every connection is opened with: those of the store, of the queue and for LISTEN. */
  config: ClientConfig & { password?: string };
  /** The URL's time limits, for `setUpSession`: PgBouncer refuses them as start-up parameters. */
  session?: Parameters;
  /** Where the tables are. If the URL names none, `prepareDatabase` takes it from the search path. */
  schema?: string;
}

type Parameters = Partial<Record<string, string>>;

const CONNECT_SECONDS = 5;
const THIS_MACHINE = /^(localhost|127(\.\d+){3}|::1)$/i;

/** Each file with the name under which psql looks for it in ~/.postgresql. */
const TLS_FILES = {
  sslrootcert: "root.crt",
  sslcert: "postgresql.crt",
  sslkey: "postgresql.key",
  sslcrl: "root.crl",
};
const TEXTS =
  /^(host|user|password|dbname|schema|options|(fallback_)?application_name|ssl(password|rootcert|cert|key|crl))$/;
const NUMBERS = /^(port|(connect|statement|lock|idle_in_transaction_session)_timeout)$/;
const CHOICES = new Map([
  ["sslmode", ["disable", "prefer", "require", "verify-ca", "verify-full", "no-verify"]],
  ["ssl", ["true", "1", "false", "0"]],
  ["sslaccept", ["strict"]],
  ["sslnegotiation", ["postgres", "direct"]],
  ["uselibpqcompat", ["true", "false"]],
  // pg binds the channel if the server offers that, and cannot insist on it.
  ["channel_binding", ["disable", "prefer"]],
  // These ask for what is so anyway.
  ["gssencmode", ["disable", "prefer"]],
  ["target_session_attrs", ["any", "read-write", "primary"]],
  ["client_encoding", ["UTF8", "utf8"]],
]);

/** A variable is called after its parameter. pg itself reads those for the server, the role and the database. */
const variableOf = (name: string) => `PG${name.replace(/_(?!timeout)/g, "").toUpperCase()}`;
const WITH_VARIABLE = ["options", "connect_timeout", ...Object.keys(TLS_FILES), ...CHOICES.keys()];
const REFUSED_VARIABLES =
  /^PG(HOSTADDR|SERVICE|REQUIRE\w+|SSL(CRLDIR|CERTMODE|SNI)|\w+PROTOCOLVERSION|LOADBALANCEHOSTS|BINARY|REPLICATION)$/;

const SEVERAL_HOSTS = "Uncross cannot honour several hosts. Name one, which leads to the primary server.";

/** Throws if the URL or a PG* variable asks for what cannot be done. No message holds a password. */
export function readDatabaseUrl(url: string, env: NodeJS.ProcessEnv = process.env): DatabaseAddress {
  const [server, query = ""] = url.split(/\?(.*)/s);
  refuseUnencodedPassword(url);
  if (/\/\/[^/]*,[^/@]*(\/|$)/.test(server)) throw new Error(SEVERAL_HOSTS);

  const given = checkedParameters(query, env);
  const host = [given.host, parse(server).host, env.PGHOST].find(Boolean) ?? "localhost";
  if (host.includes(",")) throw new Error(SEVERAL_HOSTS);
  const { statement_timeout, lock_timeout, idle_in_transaction_session_timeout, ...others } = given;
  const session = { statement_timeout, lock_timeout, idle_in_transaction_session_timeout };
  const { sslcrl, ...parameters } = { ...others, ...tlsParameters(given, host) };

  // With a bare space or % anywhere, the parser would encode the parameters a second time.
  const encoded = server.replace(/ |%(?![\da-f]{2})/gi, encodeURIComponent);
  const parsed = parseIntoClientConfig(`${encoded}?${stringify(parameters)}`);
  const moreTls = { crl: sslcrl && readFileSync(sslcrl), passphrase: given.sslpassword };
  const config = {
    ...parsed,
    password: parsed.password as string,
    database: given.dbname ?? parsed.database,
    ssl: parsed.ssl && Object.assign(parsed.ssl, moreTls),
    enableChannelBinding: given.channel_binding === "prefer",
    // So that a call fails soon while Postgres is away.
    connectionTimeoutMillis: 1000 * (Number(given.connect_timeout) || CONNECT_SECONDS),
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
  return { url, config, session, schema: given.schema };
}

/** Part of such a password would be taken for the host, the database or a parameter, and so get into a message. */
export function refuseUnencodedPassword(url: string): void {
  if (/#|^\w+:\/\/([^?]*\/[^?]*@|[^/@?]*:[^/@?]*\?(?!user(name)?=|password=)[^&]*@)/.test(url))
    throw new Error("In a user name or a password, write / ? # as %2F %3F %23.");
}

/** The URL's parameters over those of the variables. As in psql, the last value counts, and an empty one is none. */
function checkedParameters(query: string, env: NodeJS.ProcessEnv): Parameters {
  const refused = Object.keys(env).find((name) => env[name] && REFUSED_VARIABLES.test(name));
  if (refused) throw new Error(`Uncross cannot honour the variable ${refused}. Unset it.`);
  const inUrl = new URLSearchParams(query);
  const parameters: Parameters = {};
  for (const name of [...inUrl.keys(), ...WITH_VARIABLE]) {
    const value = inUrl.getAll(name).at(-1) ?? env[variableOf(name)];
    if (!value) continue;
    const choices = CHOICES.get(name);
    if (!choices && !TEXTS.test(name) && !NUMBERS.test(name))
      throw new Error(`Uncross cannot honour the parameter ${quote(name)}. Take it out.`);
    if (choices ? !choices.includes(value) : NUMBERS.test(name) && !/^\d{1,9}$/.test(value)) {
      const setting = `${inUrl.has(name) ? name : variableOf(name)}=${quote(value)}`;
      throw new Error(`Uncross cannot honour ${setting}. It takes ${choices?.join(", ") ?? "a number"}.`);
    }
    parameters[name] = value;
  }
  return parameters;
}

/** Unless the operator says otherwise, what leaves this machine is encrypted. No mode falls back to plain text. */
function isEncrypted({ ssl, sslmode, ...others }: Parameters, host: string): boolean {
  // Postgres offers no TLS on a Unix socket.
  if (host.startsWith("/")) return false;
  if (ssl === "true" || ssl === "1") return true;
  if (sslmode ?? ssl) return (sslmode ?? "disable") !== "disable";
  return !THIS_MACHINE.test(host) || Object.keys(others).some((name) => name.startsWith("ssl"));
}

/** Gives pg the files, and an `sslmode` that means the same in all its versions. */
function tlsParameters(given: Parameters, host: string): Parameters {
  const encrypted = isEncrypted(given, host);
  const files: Parameters = {};
  for (const [name, usual] of Object.entries(TLS_FILES)) {
    const path = given[name] ?? join(homedir(), ".postgresql", usual);
    const isUsed = encrypted && path !== "system";
    files[name] = isUsed && existsSync(path) ? path : undefined;
    if (isUsed && given[name] && !files[name]) throw new Error(`The file of ${name} is missing: ${path}`);
  }
  if (!encrypted) return { ...files, sslmode: "disable" };
  if (!files.sslcert !== !files.sslkey)
    throw new Error("sslcert and sslkey are the client's, and go together. The server's is sslrootcert.");

  const { sslmode, sslaccept, sslrootcert, uselibpqcompat } = given;
  const as = (mode: string) => ({ ...files, sslmode: mode, uselibpqcompat: String(mode !== "no-verify") });
  if (sslaccept === "strict" || sslrootcert === "system") return as("verify-full");
  // Anyone can get a certificate from a public authority, so `verify-ca` takes a root certificate.
  if (sslmode === "no-verify" || (sslmode === "verify-ca" && files.sslrootcert)) return as(sslmode);
  const asInPsql = uselibpqcompat === "true" && (sslmode === "prefer" || sslmode === "require");
  return as(asInPsql ? "require" : "verify-full");
}
