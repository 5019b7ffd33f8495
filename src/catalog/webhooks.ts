import { quote } from "../core/model/errors.js";
import { listOf, origin, readEnvironment } from "./environment.js";
import { invalid } from "./faults.js";

const MAX_URL_LENGTH = 2000;
/** As Standard Webhooks writes a secret. */
const SECRET = /^(whsec_)?([A-Za-z\d+/]{4})+([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;
const WANTED_SECRET = 'whsec_ and then base64, as from: echo "whsec_$(openssl rand -base64 32)"';

/** The API and the workers both read them. The secret's text is never echoed. */
export function readWebhookSettings(env: NodeJS.ProcessEnv) {
  return readEnvironment(env, (read) => ({
    secret: read("UNCROSS_WEBHOOK_SECRET", (text) => {
      if (SECRET.test(text)) return text;
      throw new Error(`must be ${WANTED_SECRET}`);
    }),
    origins:
      read("UNCROSS_WEBHOOK_ORIGINS", (text) => {
        if (env.UNCROSS_WEBHOOK_SECRET?.trim()) return listOf(origin)(text);
        throw new Error(`needs UNCROSS_WEBHOOK_SECRET, which is ${WANTED_SECRET}`);
      }) ?? [],
  }));
}

export type WebhookSettings = ReturnType<typeof readWebhookSettings>;

/** The URL as it will be called. Only listed origins are, so that no caller can reach into the operator's network. */
export function checkWebhook(text: string, { origins }: WebhookSettings): string {
  const url = /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || url.href.length > MAX_URL_LENGTH)
    throw invalid("webhook", `expected an http or https URL of at most ${MAX_URL_LENGTH} characters`);
  if (url.username || url.password) throw invalid("webhook", "may hold no user name or password");
  if (!origins.includes(url.origin))
    throw invalid("webhook", `the origin ${quote(url.origin)} is not listed in UNCROSS_WEBHOOK_ORIGINS`);
  return url.href;
}
