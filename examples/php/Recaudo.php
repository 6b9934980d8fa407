<?php

declare(strict_types=1);

/** Creates payments and verifies webhooks. */
final class Recaudo
{
    private const TOLERANCE_SECONDS = 5 * 60;

    private readonly string $webhookKey;

    public function __construct(
        private readonly string $url,
        #[SensitiveParameter] private readonly string $key,
        #[SensitiveParameter] string $webhookSecret,
    ) {
        $this->webhookKey = (string) base64_decode(str_replace('whsec_', '', $webhookSecret), true);
        // With an empty secret, anyone could sign a webhook.
        if ($key === '' || strlen($this->webhookKey) < 16) {
            throw new InvalidArgumentException('set RECAUDO_KEY and RECAUDO_WEBHOOK_SECRET to the secrets in recaudo.toml');
        }
    }

    /**
     * @param array<string, mixed> $payment
     * @return array{checkout_url: string}
     */
    public function createPayment(string $idempotencyKey, array $payment): array
    {
        $stream = fopen("$this->url/v1/payments", 'r', context: stream_context_create(['http' => [
            'method' => 'POST',
            'header' => ["Authorization: Bearer $this->key", 'Content-Type: application/json', "Idempotency-Key: $idempotencyKey"],
            'content' => json_encode($payment, JSON_THROW_ON_ERROR),
            'timeout' => 15,
            'follow_location' => 0,
            'ignore_errors' => true, // to read what a refusal says
        ]])) ?: throw new RuntimeException('creating a payment: no answer');
        $statusLine = stream_get_meta_data($stream)['wrapper_data'][0];
        $answer = (string) stream_get_contents($stream);
        if (explode(' ', $statusLine)[1] !== '201') {
            throw new RuntimeException("creating a payment: $statusLine: $answer");
        }
        return json_decode($answer, true, flags: JSON_THROW_ON_ERROR);
    }

    /**
     * Gives the event, or null unless it is signed as Standard Webhooks says.
     * The body must be the bytes that arrived, not JSON encoded again.
     *
     * @return ?array{type: string, data: array{account: string, mode: string, reference: string, amount: string, currency: string, metadata?: array<string, string>}}
     */
    public function verifyWebhook(string $id, string $timestamp, string $signatures, string $body): ?array
    {
        if (!preg_match('/^\d{1,12}$/D', $timestamp) || abs(time() - (int) $timestamp) > self::TOLERANCE_SECONDS) {
            return null;
        }
        $expected = 'v1,' . base64_encode(hash_hmac('sha256', "$id.$timestamp.$body", $this->webhookKey, true));
        // There are two signatures while a secret is being rotated.
        foreach (explode(' ', $signatures) as $signature) {
            if (hash_equals($expected, $signature)) {
                return json_decode($body, true, flags: JSON_THROW_ON_ERROR);
            }
        }
        return null;
    }
}
