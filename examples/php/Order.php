<?php

declare(strict_types=1);

/** An order is kept in a file, which stands in for your database. */
final class Order
{
    public function __construct(
        public readonly string $id,
        public readonly string $amount,
        public readonly string $currency,
    ) {
    }

    public static function create(string $amount, string $currency): self
    {
        $order = new self(bin2hex(random_bytes(16)), $amount, $currency);
        is_dir('orders') || mkdir('orders', 0700);
        if (!self::writeNew("orders/$order->id.json", json_encode($order, JSON_THROW_ON_ERROR))) {
            throw new RuntimeException("order $order->id already exists");
        }
        return $order;
    }

    public static function find(string $id): ?self
    {
        if (!preg_match('/^[0-9a-f]{32}$/D', $id) || !is_file("orders/$id.json")) {
            return null;
        }
        return new self(...json_decode((string) file_get_contents("orders/$id.json"), true, flags: JSON_THROW_ON_ERROR));
    }

    public function isPaid(): bool
    {
        return is_file("orders/$this->id.paid");
    }

    /**
     * Is true for one caller only, however many call at once.
     * In SQL: UPDATE orders SET paid = true WHERE id = ? AND NOT paid, and see whether a row changed.
     */
    public function markPaid(): bool
    {
        return self::writeNew("orders/$this->id.paid", '');
    }

    /** Is false if the file exists. */
    private static function writeNew(string $path, string $content): bool
    {
        $file = @fopen($path, 'x');
        if ($file === false && is_file($path)) {
            return false;
        }
        if ($file === false || fwrite($file, $content) !== strlen($content) || !fsync($file) || !fclose($file)) {
            throw new RuntimeException("cannot write $path");
        }
        return true;
    }
}
