package lyra

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// format is a field's rule, with the form error that breaking it gives.
type format struct {
	code  string
	rule  string
	holds func(value string) bool
}

// otherError is Lyra's code for whatever has none of its own.
const otherError = "99"

func matching(code, pattern, rule string) format {
	return format{code, rule, regexp.MustCompile(`^(?:` + pattern + `)$`).MatchString}
}

func digits(code string, size int) format {
	return matching(code, fmt.Sprintf(`\d{1,%d}`, size), fmt.Sprintf("must be at most %d digits", size))
}

func text(code string, size int) format {
	return format{code, fmt.Sprintf("must have at most %d characters, and no < or >", size), func(v string) bool {
		return utf8.RuneCountInString(v) <= size && !strings.ContainsAny(v, "<>")
	}}
}

func oneOf(code, choices string) format {
	allowed := strings.Fields(choices)
	return format{code, "must be " + strings.Join(allowed, " or "), func(v string) bool { return slices.Contains(allowed, v) }}
}

func simulatedOnly(code, value string) format {
	f := oneOf(code, value)
	f.rule += ", the only value that is simulated"
	return f
}

func link(code string) format {
	return format{code, "must be an http or https URL of at most 1024 characters", func(v string) bool {
		return len(v) <= 1024 && sim.IsWebURL(v)
	}}
}

func countryCode(code string) format { return matching(code, `[A-Za-z]{2}`, "must be two letters") }

func minorUnits(code string) format {
	return matching(code, `[1-9]\d{0,11}`, "must be 1 to 12 digits in minor units, with no leading zero")
}

func currencyCode(code string) format {
	return format{code, "must be the ISO 4217 number of a simulated currency, such as 604 or 840", func(v string) bool { return currencies[v] != "" }}
}

// currencies are Izipay's PEN and USD, and those of Lyra's other brands in the region.
var currencies = map[string]string{
	"604": "PEN", "840": "USD", "032": "ARS", "986": "BRL", "152": "CLP",
	"170": "COP", "484": "MXN", "858": "UYU", "978": "EUR",
}

var (
	mandatory = strings.Fields("version site_id trans_date ctx_mode page_action action_mode")
	// cartLine fields must come for every product that nb_products counts.
	cartLine = strings.Fields("product_label product_amount product_qty")
)

// formats is keyed by field name, without vads_ and without a product's number.
var formats = map[string]format{
	"version":    oneOf("01", "V2"),
	"site_id":    oneOf("02", SiteID),
	"trans_id":   matching("03", `[0-9A-Za-z]{6}`, "must be exactly 6 letters or digits"),
	"trans_date": matching("04", `\d{14}`, "must be YYYYMMDDHHMMSS in UTC"),
	"payment_config": matching("07", `SINGLE|MULTI:first=[1-9]\d{0,11};count=[1-9]\d{0,2};period=[1-9]\d{0,2}|MULTI_EXT:\d{8}=[1-9]\d{0,11}(;\d{8}=[1-9]\d{0,11})*`,
		"must be SINGLE, MULTI:first=N;count=N;period=N or MULTI_EXT:YYYYMMDD=N;YYYYMMDD=N"),
	"amount":      minorUnits("09"),
	"currency":    currencyCode("10"),
	"ctx_mode":    oneOf("11", "TEST PRODUCTION"),
	"page_action": oneOf("46", strings.Join(slices.Sorted(maps.Keys(pageActions)), " ")),
	"action_mode": simulatedOnly("47", "INTERACTIVE"),

	"validation_mode":     oneOf("05", "0 1"),
	"capture_delay":       digits("06", 3),
	"payment_cards":       matching("08", `[\w-]+(;[\w-]+)*;?`, "must be card codes separated by ;"),
	"language":            oneOf("12", "de en es fr it ja nl pl pt ru sv tr zh"),
	"available_languages": matching("71", `[a-z]{2}(;[a-z]{2})*;?`, "must be language codes separated by ;"),
	"order_id":            matching("13", `[\w-]{1,64}`, "must be at most 64 letters, digits, _ or -"),
	"order_info":          text("14", 255),
	"order_info2":         text("14", 255),
	"order_info3":         text("14", 255),
	"order_description":   text("173", 65),
	"ext_info_":           text("91", 255),
	"threeds_mpi":         oneOf("50", "0 1 2"),
	"contrib":             text("31", 255),
	"user_info":           text("61", 255),
	"shop_name":           text("72", 127),
	"shop_url":            link("73"),
	"tax_amount":          digits("108", 12),
	"shipping_amount":     digits("109", 12),
	"insurance_amount":    digits("110", 12),

	"identifier":             text("30", 50),
	"subscription":           text("63", 50),
	"sub_desc":               text("64", 255),
	"sub_amount":             minorUnits("65"),
	"sub_init_amount":        minorUnits("66"),
	"sub_currency":           currencyCode("67"),
	"sub_init_amount_number": digits("68", 3),
	"sub_effect_date":        matching("69", `\d{8}`, "must be YYYYMMDD in UTC, today or later"),

	"cust_email":          matching("15", `[^\s<>@]{1,64}@[^\s<>@]{1,85}`, "must be an e-mail address of at most 150 characters"),
	"cust_id":             text("16", 63),
	"cust_title":          text("17", 63),
	"cust_name":           text("18", 127),
	"cust_address":        text("19", 255),
	"cust_address2":       text("19", 255),
	"cust_zip":            text("20", 64),
	"cust_city":           text("21", 128),
	"cust_country":        countryCode("22"),
	"cust_phone":          text("23", 32),
	"cust_cell_phone":     text("77", 32),
	"cust_state":          text("88", 127),
	"cust_status":         oneOf("92", "PRIVATE COMPANY"),
	"cust_first_name":     text("104", 63),
	"cust_last_name":      text("105", 63),
	"cust_address_number": text("112", 64),
	"cust_district":       text("113", 127),
	"cust_national_id":    text(otherError, 255),
	"cust_legal_name":     text(otherError, 100),

	"ship_to_name":                  text("80", 127),
	"ship_to_street":                text("81", 255),
	"ship_to_street2":               text("82", 255),
	"ship_to_city":                  text("83", 128),
	"ship_to_state":                 text("84", 127),
	"ship_to_zip":                   text("85", 64),
	"ship_to_country":               countryCode("86"),
	"ship_to_phone_num":             text("87", 32),
	"ship_to_status":                oneOf("93", "PRIVATE COMPANY"),
	"ship_to_type":                  oneOf("94", "RECLAIM_IN_SHOP RELAY_POINT RECLAIM_IN_STATION PACKAGE_DELIVERY_COMPANY ETICKET"),
	"ship_to_speed":                 oneOf("95", "STANDARD EXPRESS PRIORITY"),
	"ship_to_delivery_company_name": text("96", 127),
	"ship_to_first_name":            text("106", 63),
	"ship_to_last_name":             text("107", 63),
	"ship_to_street_number":         text("114", 64),
	"ship_to_district":              text("115", 127),
	"ship_to_legal_name":            text(otherError, 100),
	"ship_to_delay":                 oneOf(otherError, "INFERIOR_EQUALS SUPERIOR IMMEDIATE ALWAYS"),

	"nb_products":    digits(otherError, 12),
	"product_label":  text("97", 255),
	"product_ref":    text("100", 64),
	"product_qty":    digits("101", 12),
	"product_amount": digits("102", 12),
	"product_ext_id": text(otherError, 100),
	"product_vat":    matching(otherError, `\d{1,12}(\.\d{1,4})?`, "must be an amount or a rate"),
	"product_type": oneOf("98", `FOOD_AND_GROCERY AUTOMOTIVE ENTERTAINMENT HOME_AND_GARDEN HOME_APPLIANCE
		AUCTION_AND_GROUP_BUYING FLOWERS_AND_GIFTS COMPUTER_AND_SOFTWARE HEALTH_AND_BEAUTY SERVICE_FOR_INDIVIDUAL
		SERVICE_FOR_BUSINESS SPORTS CLOTHING_AND_ACCESSORIES TRAVEL HOME_AUDIO_PHOTO_VIDEO TELEPHONY`),

	"url_success":              link("24"),
	"url_refused":              link("25"),
	"url_cancel":               link("27"),
	"url_return":               link("28"),
	"url_error":                link("29"),
	"url_check":                link("33"),
	"return_mode":              oneOf("48", "NONE GET POST"),
	"redirect_success_timeout": digits("34", 3),
	"redirect_success_message": text("35", 255),
	"redirect_error_timeout":   digits("36", 3),
	"redirect_error_message":   text("37", 255),
}

func formatOf(name string) (format, bool) {
	switch {
	case strings.HasPrefix(name, "ext_info_"):
		name = "ext_info_"
	case strings.HasPrefix(name, "product_"):
		name = strings.TrimRight(name, "0123456789")
	}
	f, known := formats[name]
	return f, known
}
