// @ts-check
// Creates payments and verifies webhooks.
import { createHmac, timingSafeEqual } from "node:crypto";

/** @typedef {{account: string, reference: string, amount: string, currency: string, description?: string, return_url?: string}} NewPayment */
/** @typedef {NewPayment & {mode: string, checkout_url: string, metadata?: Record<string, string>}} Payment */
/** @typedef {{type: string, data: Payment}} Event */

const toleranceSeconds = 5 * 60;
const maxWebhookBytes = 4 << 20;

const url = process.env.RECAUDO_URL ?? "http://127.0.0.1:8080";
const key = process.env.RECAUDO_KEY;
const webhookKey = Buffer.from((process.env.RECAUDO_WEBHOOK_SECRET ?? "").replace(/^whsec_/, ""), "base64");
// With an empty secret, anyone could sign a webhook.
if (!key || webhookKey.length < 16) throw new Error("set RECAUDO_KEY and RECAUDO_WEBHOOK_SECRET to the secrets in recaudo.toml");

/** @type {(idempotencyKey: string, payment: NewPayment) => Promise<Payment>} */
export async function createPayment(idempotencyKey, payment) {
  const response = await fetch(`${url}/v1/payments`, {
    method: "POST",
    headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json", "Idempotency-Key": idempotencyKey },
    body: JSON.stringify(payment),
    signal: AbortSignal.timeout(15_000),
  });
  const answer = await response.text();
  if (response.status !== 201) throw new Error(`creating a payment: ${response.status}: ${answer}`);
  return JSON.parse(answer);
}

/**
 * Gives the event, or null unless it is signed as Standard Webhooks says.
 * The signature covers the bytes that arrived, so no JSON middleware may read the request first.
 * @type {(request: import("node:http").IncomingMessage) => Promise<Event | null>}
 */
export async function readWebhook(request) {
  /** @type {Buffer[]} */
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size > maxWebhookBytes) throw new Error("the webhook is too large");
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);

  /** @type {(name: string) => string} */
  const header = (name) => String(request.headers[name] ?? "");
  const timestamp = header("webhook-timestamp");
  if (!/^\d+$/.test(timestamp) || Math.abs(Date.now() - Number(timestamp) * 1000) > toleranceSeconds * 1000) return null;
  const digest = createHmac("sha256", webhookKey).update(`${header("webhook-id")}.${timestamp}.`).update(body).digest("base64");
  const expected = Buffer.from(`v1,${digest}`);
  // There are two signatures while a secret is being rotated.
  const signatures = header("webhook-signature").split(" ").map((signature) => Buffer.from(signature));
  if (!signatures.some((signature) => signature.length === expected.length && timingSafeEqual(signature, expected))) return null;
  return JSON.parse(body.toString("utf8"));
}
