module github.com/recaudo/recaudo/e2e/sdk

go 1.26.0

require (
	github.com/mercadopago/sdk-go v1.8.0
	github.com/recaudo/recaudo v0.0.0
)

require (
	github.com/boombuler/barcode v1.1.1 // indirect
	github.com/google/uuid v1.6.0 // indirect
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/recaudo/recaudo => ../..
