<?php
// A shop that sells one bag of coffee through Recaudo. See ../README.md.

declare(strict_types=1);

// Unless told otherwise, PHP answers 200 when it prints an error, and Recaudo would not send that webhook again.
http_response_code(500);
ini_set('display_errors', '0');

require __DIR__ . '/Order.php';
require __DIR__ . '/Recaudo.php';

const ACCOUNT = 'payu-co';
const MODE = 'test'; // 'live' in production, so that test money never ships an order

function answer(int $status, string $text = ''): never
{
    http_response_code($status);
    exit($text);
}

function page(string $html): never
{
    answer(200, "<!doctype html><title>Shop</title>$html");
}

function redirect(string $url): never
{
    header("Location: $url");
    answer(303);
}

/** Answers 2xx only once the event is recorded. After any other answer, Recaudo sends it again. */
function webhook(Recaudo $recaudo): never
{
    $event = $recaudo->verifyWebhook(
        id: $_SERVER['HTTP_WEBHOOK_ID'] ?? '',
        timestamp: $_SERVER['HTTP_WEBHOOK_TIMESTAMP'] ?? '',
        signatures: $_SERVER['HTTP_WEBHOOK_SIGNATURE'] ?? '',
        body: (string) file_get_contents('php://input'),
    ) ?? answer(401, "the webhook's signature is wrong, or not recent");
    // A payment from "recaudo rehearse" is for no order.
    $isRehearsal = isset($event['data']['metadata']['recaudo_rehearsal']);
    if ($event['type'] === 'payment.paid' && !$isRehearsal) {
        $payment = $event['data'];
        $order = Order::find($payment['reference']) ?? answer(404, 'no such order');
        if ($payment['account'] !== ACCOUNT || $payment['mode'] !== MODE
            || $payment['amount'] !== $order->amount || $payment['currency'] !== $order->currency) {
            answer(409, 'the payment does not match the order');
        }
        if ($order->markPaid()) {
            error_log("Ship order $order->id");
        }
    }
    answer(204);
}

$shopUrl = 'http://' . (getenv('SHOP_ADDRESS') ?: '127.0.0.1:3000');
$recaudo = new Recaudo(getenv('RECAUDO_URL') ?: 'http://127.0.0.1:8080', (string) getenv('RECAUDO_KEY'), (string) getenv('RECAUDO_WEBHOOK_SECRET'));
$line = $_SERVER['REQUEST_METHOD'] . ' ' . explode('?', $_SERVER['REQUEST_URI'])[0];

if ($line === 'POST /hooks/recaudo') {
    webhook($recaudo);
}
if ($line === 'GET /') {
    page('<form method="post" action="/orders"><button>Order coffee</button></form>');
}
if ($line === 'POST /orders') {
    // The price is the shop's, never the browser's. It has the currency's decimals, as Recaudo writes it.
    redirect('/orders/' . Order::create('65000.00', 'COP')->id);
}

$order = Order::find(explode('/', $line)[2] ?? '') ?? answer(404, 'not found');
if ($line === "GET /orders/$order->id") {
    // The buyer also returns here. Returning proves nothing: only the webhook marks an order paid.
    page($order->isPaid()
        ? 'Paid. Thank you!'
        : "Awaiting payment. <form method=\"post\" action=\"/orders/$order->id/pay\"><button>Pay</button></form>");
}
if ($line === "POST /orders/$order->id/pay") {
    // The key is the order's, so a double click or a retry leads to the same payment.
    $payment = $recaudo->createPayment("order-$order->id", [
        'account' => ACCOUNT,
        'reference' => $order->id,
        'amount' => $order->amount,
        'currency' => $order->currency,
        'description' => 'Café de Nariño',
        'return_url' => "$shopUrl/orders/$order->id",
    ]);
    redirect($payment['checkout_url']);
}
answer(404, 'not found');
