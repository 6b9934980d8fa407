package money

import (
	"errors"
	"fmt"
	"strings"
)

// Currency is an upper-case ISO 4217 alphabetic code.
type Currency string

// The currencies of the countries that the gateways serve. ParseCurrency knows the rest of ISO 4217.
const (
	ARS Currency = "ARS"
	BRL Currency = "BRL"
	CLP Currency = "CLP"
	COP Currency = "COP"
	MXN Currency = "MXN"
	PEN Currency = "PEN"
	USD Currency = "USD"
	UYU Currency = "UYU"
)

// ErrCurrency reports an unknown currency, or two amounts whose currencies differ.
var ErrCurrency = errors.New("invalid currency")

// ParseCurrency reads an alphabetic code in either case, or a three-digit numeric one.
func ParseCurrency(code string) (Currency, error) {
	clean := strings.ToUpper(strings.TrimSpace(code))
	if _, ok := currencies[Currency(clean)]; ok {
		return Currency(clean), nil
	}
	if currency, ok := byNumber[clean]; ok {
		return currency, nil
	}
	return "", fmt.Errorf("%w: %.12q is not an ISO 4217 code such as COP, PEN or USD", ErrCurrency, code)
}

// Exponent is the number of decimals in ISO 4217: 2 for COP, although gateways may want whole pesos.
func (c Currency) Exponent() int { return currencies[c].exponent }

// Numeric is the three-digit ISO 4217 code, with its leading zeros; empty for an unknown currency.
func (c Currency) Numeric() string { return currencies[c].numeric }

type currencyFacts struct {
	numeric  string
	exponent int
}

var currencies, byNumber = indexCurrencies()

func indexCurrencies() (map[Currency]currencyFacts, map[string]Currency) {
	facts, numbers := map[Currency]currencyFacts{}, map[string]Currency{}
	for exponent, list := range codesByExponent {
		for entry := range strings.FieldsSeq(list) {
			currency, numeric := Currency(entry[:3]), entry[3:]
			facts[currency] = currencyFacts{numeric, exponent}
			numbers[numeric] = currency
		}
	}
	return facts, numbers
}

var codesByExponent = map[int]string{
	0: `BIF108 CLP152 DJF262 GNF324 ISK352 JPY392 KMF174 KRW410 PYG600 RWF646 UGX800 VND704 VUV548 XAF950 XOF952 XPF953`,
	2: `AED784 AFN971 ALL008 AMD051 AOA973 ARS032 AUD036 AWG533 AZN944 BAM977 BBD052 BDT050 BGN975 BMD060 BND096
		BOB068 BRL986 BSD044 BTN064 BWP072 BYN933 BZD084 CAD124 CDF976 CHF756 CNY156 COP170 CRC188 CUP192 CVE132
		CZK203 DKK208 DOP214 DZD012 EGP818 ERN232 ETB230 EUR978 FJD242 FKP238 GBP826 GEL981 GHS936 GIP292 GMD270
		GTQ320 GYD328 HKD344 HNL340 HTG332 HUF348 IDR360 ILS376 INR356 IRR364 JMD388 KES404 KGS417 KHR116 KPW408
		KYD136 KZT398 LAK418 LBP422 LKR144 LRD430 LSL426 MAD504 MDL498 MGA969 MKD807 MMK104 MNT496 MOP446 MRU929
		MUR480 MVR462 MWK454 MXN484 MYR458 MZN943 NAD516 NGN566 NIO558 NOK578 NPR524 NZD554 PAB590 PEN604 PGK598
		PHP608 PKR586 PLN985 QAR634 RON946 RSD941 RUB643 SAR682 SBD090 SCR690 SDG938 SEK752 SGD702 SHP654 SLE925
		SOS706 SRD968 SSP728 STN930 SVC222 SYP760 SZL748 THB764 TJS972 TMT934 TOP776 TRY949 TTD780 TWD901 TZS834
		UAH980 USD840 UYU858 UZS860 VES928 WST882 XCD951 XCG532 YER886 ZAR710 ZMW967 ZWG924`,
	3: `BHD048 IQD368 JOD400 KWD414 LYD434 OMR512 TND788`,
}
