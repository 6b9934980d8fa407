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
    misspell:
      # Spanish and Portuguese words, and the gateways' own spellings.
      ignore-rules: [payed, commision, comercial, transaccion, autorizacion, profesional, ocasion, informe, clientes, momento, requiere, productos, producto, responde, controle, selecione, posible, ser, erro, caracteres, adres, patrones, inicial, limite, oficial, problemas]
    depguard:
      # Imports point one way: web and jobs -> service -> gateway, store -> payment -> money.
      rules:
        public:
          files: ["**/money/**", "**/wire/**", "${base-path}/payu/**", "${base-path}/lyra/**", "${base-path}/wompi/**", "${base-path}/mercadopago/**", "!$test"]
          list-mode: strict
          allow: [$gostd, golang.org/x/text, github.com/recaudo/recaudo/money, github.com/recaudo/recaudo/wire]
        simulators:
          files: ["${base-path}/sandbox/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/recaudo/recaudo/sandbox]
        model:
          files: ["**/internal/payment/**", "!$test"]
          list-mode: strict
          allow: [$gostd, golang.org/x/text, github.com/recaudo/recaudo/money]
        below-service:
          files: ["**/internal/gateway/**", "**/internal/store/**", "**/internal/view/**", "**/internal/config/**", "!$test"]
          deny:
            - pkg: github.com/recaudo/recaudo/internal/service
            - pkg: github.com/recaudo/recaudo/internal/jobs
            - pkg: github.com/recaudo/recaudo/internal/web
            - pkg: github.com/recaudo/recaudo/internal/app
        service:
          files: ["**/internal/service/**", "!$test"]
          deny:
            - pkg: github.com/recaudo/recaudo/internal/jobs
            - pkg: github.com/recaudo/recaudo/internal/web
            - pkg: github.com/recaudo/recaudo/internal/app
        only-wiring-names-a-gateway:
          files: ["**/internal/service/**", "**/internal/store/**", "**/internal/jobs/**", "**/internal/web/**", "**/internal/view/**", "**/internal/config/**", "!$test"]
          deny:
            - pkg: github.com/recaudo/recaudo/internal/gateway/
            - pkg: github.com/recaudo/recaudo/payu
            - pkg: github.com/recaudo/recaudo/lyra
            - pkg: github.com/recaudo/recaudo/wompi
            - pkg: github.com/recaudo/recaudo/mercadopago
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
