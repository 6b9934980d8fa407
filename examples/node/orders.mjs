// @ts-check
// Orders are kept in files, which stand in for your database.
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

/** @typedef {{id: string, amount: string, currency: string}} Order */

/** @type {(amount: string, currency: string) => Order} */
export function createOrder(amount, currency) {
  const order = { id: randomBytes(16).toString("hex"), amount, currency };
  mkdirSync("orders", { recursive: true, mode: 0o700 });
  writeNew(`orders/${order.id}.json`, JSON.stringify(order));
  return order;
}

/** @type {(id: string) => Order | null} */
export function findOrder(id) {
  if (!/^[0-9a-f]{32}$/.test(id) || !existsSync(`orders/${id}.json`)) return null;
  return JSON.parse(readFileSync(`orders/${id}.json`, "utf8"));
}

/** @type {(order: Order) => boolean} */
export function isPaid(order) {
  return statSync(`orders/${order.id}.paid`, { throwIfNoEntry: false })?.isFile() ?? false;
}

/**
 * Is true for one caller only, however many call at once.
 * In SQL: UPDATE orders SET paid = true WHERE id = ? AND NOT paid, and see whether a row changed.
 * @type {(order: Order) => boolean}
 */
export function markPaid(order) {
  try {
    writeNew(`orders/${order.id}.paid`, "");
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === "EEXIST" && isPaid(order)) return false;
    throw error;
  }
}

/**
 * Throws if the file exists.
 * @type {(path: string, content: string) => void}
 */
function writeNew(path, content) {
  writeFileSync(path, content, { flag: "wx", flush: true });
}
