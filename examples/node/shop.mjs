// @ts-check
// A shop that sells one bag of coffee through Recaudo. See ../README.md.
import { createServer } from "node:http";
import { createOrder, findOrder, isPaid, markPaid } from "./orders.mjs";
import { createPayment, readWebhook } from "./recaudo.mjs";

const account = "payu-co";
const mode = "test"; // "live" in production, so that test money never ships an order
const shop = new URL(`http://${process.env.SHOP_ADDRESS ?? "127.0.0.1:3000"}`);

/** @typedef {import("node:http").IncomingMessage} Request */
/** @typedef {{status: number, headers?: Record<string, string>, body?: string}} Answer */

/** @type {(html: string) => Answer} */
const page = (html) => ({
  status: 200,
  headers: { "Content-Type": "text/html; charset=utf-8" },
  body: `<!doctype html><title>Shop</title>${html}`,
});

/** @type {(url: string) => Answer} */
const redirect = (url) => ({ status: 303, headers: { Location: url } });

/** @type {(request: Request) => Promise<Answer>} */
async function route(request) {
  const line = `${request.method} ${request.url?.split("?")[0]}`;
  if (line === "POST /hooks/recaudo") return webhook(request);
  if (line === "GET /") return page(`<form method="post" action="/orders"><button>Order coffee</button></form>`);
  // The price is the shop's, never the browser's. It has the currency's decimals, as Recaudo writes it.
  if (line === "POST /orders") return redirect(`/orders/${createOrder("65000.00", "COP").id}`);

  const order = findOrder(line.split("/")[2] ?? "");
  if (order && line === `GET /orders/${order.id}`) {
    // The buyer also returns here. Returning proves nothing: only the webhook marks an order paid.
    if (isPaid(order)) return page("Paid. Thank you!");
    return page(`Awaiting payment. <form method="post" action="/orders/${order.id}/pay"><button>Pay</button></form>`);
  }
  if (order && line === `POST /orders/${order.id}/pay`) {
    // The key is the order's, so a double click or a retry leads to the same payment.
    const payment = await createPayment(`order-${order.id}`, {
      account,
      reference: order.id,
      amount: order.amount,
      currency: order.currency,
      description: "Café de Nariño",
      return_url: `${shop.origin}/orders/${order.id}`,
    });
    return redirect(payment.checkout_url);
  }
  return { status: 404, body: "not found" };
}

/**
 * Answers 2xx only once the event is recorded. After any other answer, Recaudo sends it again.
 * @type {(request: Request) => Promise<Answer>}
 */
async function webhook(request) {
  const event = await readWebhook(request);
  if (!event) return { status: 401, body: "the webhook's signature is wrong, or not recent" };
  // A payment from "recaudo rehearse" is for no order.
  const isRehearsal = Boolean(event.data.metadata?.recaudo_rehearsal);
  if (event.type === "payment.paid" && !isRehearsal) {
    const payment = event.data;
    const order = findOrder(payment.reference);
    if (!order) return { status: 404, body: "no such order" };
    if (payment.account !== account || payment.mode !== mode || payment.amount !== order.amount || payment.currency !== order.currency) {
      return { status: 409, body: "the payment does not match the order" };
    }
    if (markPaid(order)) console.log(`Ship order ${order.id}`);
  }
  return { status: 204 };
}

createServer(async (request, response) => {
  try {
    const answer = await route(request);
    response.writeHead(answer.status, answer.headers).end(answer.body);
  } catch (error) {
    console.error(error);
    response.writeHead(500).end("please try again");
  }
}).listen(Number(shop.port || 80), shop.hostname, () => console.log(`The shop is at ${shop.origin}`));
