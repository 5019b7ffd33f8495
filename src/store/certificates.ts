import { jsonTexts, type Queryable } from "./client.js";
import type { Certificate } from "./generated/client.js";

/** Each is kept if it holds for a higher bound than its instance's own. Those of deleted instances are dropped. */
export async function saveCertificates(db: Queryable, certificates: Certificate[]): Promise<void> {
  if (certificates.length === 0) return;
  await db.$executeRaw`
    INSERT INTO certificates (instance_id, lower_bound, json)
    SELECT * FROM unnest(${certificates.map(({ instanceId }) => instanceId)}::uuid[],
      ${certificates.map(({ lowerBound }) => lowerBound)}::float8[], ${jsonTexts(certificates.map(({ json }) => json))}) AS t(instance_id)
    WHERE EXISTS (SELECT FROM instances WHERE id = instance_id FOR KEY SHARE)
    ON CONFLICT (instance_id) DO UPDATE SET (lower_bound, json) = (excluded.lower_bound, excluded.json)
    WHERE excluded.lower_bound > certificates.lower_bound`;
}
