version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - forbidigo
    - gocritic
    - misspell
    - nilerr
    - rowserrcheck
    - unconvert
    - usestdlibvars
  settings:
    forbidigo:
      forbid:
        - pattern: ^float(32|64)$
          msg: money is counted in integers
    staticcheck:
      dot-import-whitelist: [github.com/recaudo/recaudo/e2e/internal/harness]
    misspell:
      # Spanish and Portuguese words, and the gateways' own spellings.
      ignore-rules: [payed, commision, comercial, transaccion, autorizacion, profesional, ocasion, informe, clientes, momento, requiere, productos, producto, productivo, responde, controle, selecione, posible, ser, erro, caracteres, adres, patrones, inicial, limite, oficial, problemas, comision, retiro]
    depguard:
      # Imports point one way: web and jobs -> service -> gateway, store -> payment -> money.
      # Only adapters and wiring name a gateway. A final $ leaves out subpackages.
      rules:
        public:
          # Any other top-level package is public, so that a new gateway's needs no line here.
          files: ["${base-path}/*/*.go", "!${base-path}/sandbox/*", "!${base-path}/bench/*", "!${base-path}/packaging/*", "!${base-path}/e2e/*", "!$test"]
          list-mode: strict
          allow: [$gostd, golang.org/x/text, github.com/recaudo/recaudo/money, github.com/recaudo/recaudo/wire, github.com/recaudo/recaudo/statement, github.com/recaudo/recaudo/internal/charset]
        simulators:
          files: ["${base-path}/sandbox/**", "!$test"]
          list-mode: strict
          allow: [$gostd, golang.org/x/text, github.com/boombuler/barcode, github.com/recaudo/recaudo/sandbox]
        model:
          files: ["**/internal/payment/**", "!$test"]
          list-mode: strict
          allow: [$gostd, golang.org/x/text, github.com/recaudo/recaudo/money, github.com/recaudo/recaudo/statement]
        helpers:
          files: ["${base-path}/internal/charset/*", "${base-path}/internal/ids/*", "${base-path}/internal/seal/*", "${base-path}/internal/throttle/*", "!$test"]
          list-mode: lax
          deny: &ours
            - pkg: github.com/recaudo/recaudo/
              desc: imports point one way; see docs/architecture.md
        beside-the-model:
          files: ["${base-path}/internal/gateway/*.go", "${base-path}/internal/store/*.go", "${base-path}/internal/view/*", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/money
            - github.com/recaudo/recaudo/statement
            - github.com/recaudo/recaudo/wire
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/ids
        adapters:
          files: ["${base-path}/internal/gateway/*/*", "!$test"]
          list-mode: lax
          deny:
            - pkg: github.com/recaudo/recaudo/internal/
              desc: an adapter knows the public packages, the model and the port
          allow:
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/gateway$
        below-the-service:
          files: ["${base-path}/internal/config/*", "${base-path}/internal/export/*", "${base-path}/internal/metrics/*", "${base-path}/internal/mail/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/internal/config
            - github.com/recaudo/recaudo/money
            - github.com/recaudo/recaudo/statement
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/charset
            - github.com/recaudo/recaudo/internal/gateway$
            - github.com/recaudo/recaudo/internal/store$
        service:
          files: ["${base-path}/internal/service/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/money
            - github.com/recaudo/recaudo/statement
            - github.com/recaudo/recaudo/wire
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/ids
            - github.com/recaudo/recaudo/internal/seal
            - github.com/recaudo/recaudo/internal/workbook
            - github.com/recaudo/recaudo/internal/throttle
            - github.com/recaudo/recaudo/internal/gateway$
            - github.com/recaudo/recaudo/internal/store$
            - github.com/recaudo/recaudo/internal/view
            - github.com/recaudo/recaudo/internal/config
            - github.com/recaudo/recaudo/internal/export
            - github.com/recaudo/recaudo/internal/metrics
            - github.com/recaudo/recaudo/internal/mail$
            - github.com/recaudo/recaudo/internal/service/
        beneath-the-money-path:
          files: ["${base-path}/internal/service/{core,once,access,accounts,webhooks,cards,reports,alerts}/*", "!$test"]
          list-mode: lax
          deny:
            - pkg: github.com/recaudo/recaudo/internal/service/payments
              desc: only the money path changes a payment
        jobs:
          files: ["${base-path}/internal/jobs/*", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/store$
            - github.com/recaudo/recaudo/internal/service/
        web:
          files: ["${base-path}/internal/web/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/money
            - github.com/recaudo/recaudo/statement
            - github.com/recaudo/recaudo/wire
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/charset
            - github.com/recaudo/recaudo/internal/ids
            - github.com/recaudo/recaudo/internal/throttle
            - github.com/recaudo/recaudo/internal/gateway$
            - github.com/recaudo/recaudo/internal/store$
            - github.com/recaudo/recaudo/internal/view
            - github.com/recaudo/recaudo/internal/export
            - github.com/recaudo/recaudo/internal/service
            - github.com/recaudo/recaudo/internal/web/
        app:
          files: ["${base-path}/internal/app/*", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/recaudo/recaudo/internal/payment
            - github.com/recaudo/recaudo/internal/gateway
            - github.com/recaudo/recaudo/internal/store$
            - github.com/recaudo/recaudo/internal/config
            - github.com/recaudo/recaudo/internal/service
            - github.com/recaudo/recaudo/internal/jobs
            - github.com/recaudo/recaudo/internal/web$
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
