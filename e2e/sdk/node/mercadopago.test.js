// Mercado Pago's Node SDK against the simulator at SANDBOX_URL. node_test.go starts that, and runs this file.
import assert from "node:assert/strict";
import { test } from "node:test";
import sdk from "mercadopago";
import settings from "mercadopago/dist/utils/config/index.js";

const sandbox = new URL(process.env.SANDBOX_URL).origin;
assert.equal(new URL(sandbox).hostname, "127.0.0.1");
settings.AppConfig.BASE_URL = sandbox;

// Should a later SDK ignore that setting, it still cannot reach the real API.
const fetchAnywhere = globalThis.fetch;
globalThis.fetch = (url, options) => {
  assert.equal(new URL(url).origin, sandbox);
  return fetchAnywhere(url, { ...options, redirect: "error" });
};

const client = new sdk.MercadoPagoConfig({ accessToken: "APP_USR-sandbox-pe", options: { maxRetries: 0 } });
const preferences = new sdk.Preference(client);
const payments = new sdk.Payment(client);
const refunds = new sdk.PaymentRefund(client);
const orders = new sdk.MerchantOrder(client);

const items = [{ id: "1042", title: "Coffee", quantity: 1, currency_id: "PEN", unit_price: 119.9 }];
const offer = (reference) => preferences.create({ body: { items, external_reference: reference } });

async function control(path, body) {
  const response = await fetch(`${sandbox}/sandbox/${path}`, { method: "POST", body: JSON.stringify(body) });
  assert.ok(response.ok);
  return response.json();
}

// Plays the buyer, and gives the fields of their return.
async function pay(reference, outcome) {
  const checkout = await control("checkouts", { action: (await offer(reference)).init_point });
  return (await control(`checkouts/${checkout.id}/pay`, { outcome })).fields;
}

test("preferences", async () => {
  const { id, client_id } = await offer("offer-1");
  assert.match(client_id, /^\d+$/);
  await preferences.update({ id, updatePreferenceRequest: { items: [{ ...items[0], quantity: 2 }] } });
  const read = await preferences.get({ preferenceId: id });
  assert.deepEqual([read.items[0].quantity, read.external_reference], [2, "offer-1"]);
  const found = await preferences.search({ options: { external_reference: "offer-1" } });
  assert.deepEqual(found.elements.map((row) => row.id), [id]);
});

test("payments on the page", async () => {
  const { payment_id: id } = await pay("cash-1", "pending");
  assert.equal((await payments.get({ id })).status, "pending");
  const found = await payments.search({ options: { external_reference: "cash-1", limit: 0 } });
  assert.deepEqual(found.results.map((row) => row.id), [Number(id)]);
  assert.equal((await payments.cancel({ id })).status, "cancelled");
  await assert.rejects(payments.get({ id: "7" }), { status: 404 });
});

test("payments by card token", async () => {
  const authorize = async () => {
    const card = { card_number: "4009175332806176", expiration_month: "11", expiration_year: "2099", security_code: "123", cardholder: { name: "APRO" } };
    const token = await new sdk.CardToken(client).create({ body: card });
    const held = await payments.create({ body: { transaction_amount: 50, token: token.id, installments: 1, capture: false, payer: { email: "ana@example.com" } } });
    assert.equal(held.status, "authorized");
    return held.id;
  };
  const captured = await payments.capture({ id: await authorize(), transaction_amount: 40 });
  assert.deepEqual([captured.status, captured.transaction_amount], ["approved", 40]);
  assert.equal((await payments.update({ id: await authorize(), body: { status: "cancelled" } })).status, "cancelled");
});

test("refunds", async () => {
  const { payment_id } = await pay("refund-1", "approve");
  const part = await refunds.create({ payment_id, body: { amount: 20.5 } });
  assert.equal((await refunds.get({ payment_id, refund_id: part.id })).amount, 20.5);
  assert.equal((await refunds.total({ payment_id })).amount, 99.4);
  assert.deepEqual((await refunds.list({ payment_id })).map((refund) => refund.status), ["approved", "approved"]);
});

test("merchant orders", async () => {
  const { merchant_order_id: merchantOrderId, preference_id } = await pay("order-1", "approve");
  const paid = await orders.get({ merchantOrderId });
  assert.deepEqual([paid.status, paid.order_status, paid.paid_amount], ["closed", "paid", 119.9]);
  const further = await orders.create({ body: { preference_id } });
  const changed = await orders.update({ merchantOrderId: further.id, body: { additional_info: "Gift" } });
  assert.deepEqual([changed.order_status, changed.additional_info], ["payment_required", "Gift"]);
  assert.deepEqual((await orders.search({ options: { preference_id } })).elements.map((row) => row.id), [paid.id, further.id]);
});

test("the seller and their methods", async () => {
  assert.equal((await new sdk.User(client).get()).site_id, "MPE");
  assert.ok((await new sdk.PaymentMethod(client).get()).some((method) => method.id === "yape"));
});
