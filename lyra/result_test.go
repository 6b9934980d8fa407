package lyra_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
)

var (
	order = lyra.Order{ID: "A-1", Description: "Té", Info: [3]string{"i1", "i2", "i3"}, Extra: map[string]string{"cart": "7"}}
	buyer = lyra.Buyer{
		Email: "ana+t@example.com", ID: "c1", NationalID: "45678912", Status: lyra.Private, Title: "Sra", FirstName: "Ana", LastName: "Paz",
		Name: "Ana Paz", LegalName: "Paz SAC", Phone: "+51 1", CellPhone: "999",
		Address: lyra.Address{Number: "1", Street: "Av. Sol", Street2: "2B", District: "Surco", Zip: "15023", City: "Lima", State: "LIM", Country: "PE"},
	}
	shipping = lyra.Shipping{
		Status: lyra.Company, FirstName: "Luis", LastName: "Rey", Name: "Luis Rey", LegalName: "Rey SAC", Phone: "888",
		Carrier: "Olva", Type: "RELAY_POINT", Speed: "EXPRESS", Delay: "ALWAYS",
		Address: lyra.Address{Number: "9", Street: "Jr. Luna", Street2: "3C", District: "Wanchaq", Zip: "08002", City: "Cusco", State: "CUS", Country: "PE"},
	}
)

// echoed is order, buyer and shipping as fields.
const echoed = `order_id=A-1&order_description=Té&order_info=i1&order_info2=i2&order_info3=i3&ext_info_cart=7
	cust_email=ana+t@example.com&cust_id=c1&cust_national_id=45678912&cust_status=PRIVATE&cust_title=Sra&cust_first_name=Ana
	cust_last_name=Paz&cust_name=Ana Paz&cust_legal_name=Paz SAC&cust_phone=+51 1&cust_cell_phone=999&cust_address_number=1
	cust_address=Av. Sol&cust_address2=2B&cust_district=Surco&cust_zip=15023&cust_city=Lima&cust_state=LIM&cust_country=PE
	ship_to_status=COMPANY&ship_to_first_name=Luis&ship_to_last_name=Rey&ship_to_name=Luis Rey&ship_to_legal_name=Rey SAC
	ship_to_phone_num=888&ship_to_delivery_company_name=Olva&ship_to_type=RELAY_POINT&ship_to_speed=EXPRESS&ship_to_delay=ALWAYS
	ship_to_street_number=9&ship_to_street=Jr. Luna&ship_to_street2=3C&ship_to_district=Wanchaq&ship_to_zip=08002
	ship_to_city=Cusco&ship_to_state=CUS&ship_to_country=PE`

var resultOptions = cmp.Options{cmpopts.EquateComparable(money.Amount{}), cmpopts.EquateEmpty(), cmpopts.IgnoreFields(lyra.Result{}, "Raw")}

func parsed(t *testing.T, changes string) *lyra.Result {
	t.Helper()
	result, err := shop.ParseNotification(signed(shop, notification(changes)))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestResultHasEveryField(t *testing.T) {
	got := parsed(t, echoed+`
		trans_uuid=u1&sequence_number=2&extra_result=00&presentation_date=20260303000000&capture_delay=1&ext_trans_id=x1
		identifier=tok&identifier_status=CREATED&card_brand=VISA&card_number=497010XXXXXX0014&expiry_month=6&expiry_year=2030
		card_country=PE&bank_code=11&bank_label=Banco&bank_product=F&brand_management={"userChoice":true,"brandList":"CB|VISA"}
		auth_mode=FULL&auth_number=3f&auth_result=00&payment_certificate=ce&contract_used=55&acquirer_network=NET&tid=001
		trans_date=20260301000000&effective_creation_date=20260302000000&occurrence_type=UNITAIRE&result=00&payment_error=149
		payment_src=EC&effective_amount=400&effective_currency=840&authorized_amount=900&tax_amount=1&shipping_amount=2
		insurance_amount=3&change_rate=3.75&payment_option_code=6&threeds_enrolled=Y&threeds_status=A&threeds_auth_type=CHALLENGE
		threeds_eci=05&threeds_xid=xi&threeds_cavv=ca&threeds_cavvAlgorithm=2&threeds_sign_valid=1&threeds_error_code=6
		threeds_exit_status=10&warranty_result=YES&risk_control=CARD_FRAUD=OK;IP_FRAUD=WARNING&risk_assessment_result=INFORM;ENABLE_3DS
		pays_ip=CL&validation_mode=0&version=V2&action_mode=INTERACTIVE&page_action=PAYMENT&payment_config=SINGLE&language=es&contrib=R`)
	march := func(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }
	want := &lyra.Result{
		Transaction: lyra.Transaction{
			TransID: "k3x9ab", UUID: "u1", SequenceNumber: 2, Status: lyra.StatusAuthorised, Operation: lyra.OperationDebit, Amount: soles(1500),
			ExtraResult: "00", PresentationDate: march(3), CaptureDelayDays: 1, ExternalID: "x1", Token: "tok", TokenStatus: "CREATED",
			Card: lyra.Card{
				Brand: "VISA", MaskedNumber: "497010XXXXXX0014", ExpiryMonth: 6, ExpiryYear: 2030, Country: "PE",
				BankCode: "11", BankName: "Banco", BankProduct: "F", Brands: []string{"CB", "VISA"}, BrandChosenByBuyer: true,
			},
			Authorisation: lyra.Authorisation{Mode: "FULL", Number: "3f", Result: "00", Certificate: "ce", Contract: "55", Network: "NET", Terminal: "001"},
		},
		SiteID: "12345678", Source: lyra.SourcePayment, Hash: "9f", TransDate: march(1), CreationDate: march(2),
		Occurrence: lyra.OccurrenceSingle, ResultCode: "00", PaymentError: 149, PaymentSource: "EC",
		EffectiveAmount: money.New(400, money.USD), AuthorisedAmount: soles(900), Tax: soles(1), ShippingCost: soles(2), Insurance: soles(3),
		ChangeRate: "3.75", OptionCode: "6", LiabilityShift: "YES", IPCountry: "CL",
		ThreeDS: lyra.ThreeDS{
			Enrolled: "Y", Status: "A", AuthType: "CHALLENGE", ECI: "05", XID: "xi", CAVV: "ca", CAVVAlgorithm: "2",
			SignatureValid: true, ErrorCode: "6", ExitStatus: "10",
		},
		RiskControls: map[string]string{"CARD_FRAUD": "OK", "IP_FRAUD": "WARNING"}, RiskActions: []string{"INFORM", "ENABLE_3DS"},
		Order: order, Buyer: buyer, Shipping: shipping, Validation: lyra.ValidationAutomatic,
		Version: "V2", ActionMode: "INTERACTIVE", PageAction: "PAYMENT", PaymentConfig: "SINGLE", Language: "es", Contrib: "R",
	}
	if diff := cmp.Diff(want, got, resultOptions); diff != "" {
		t.Error(diff)
	}
}

func TestOddFieldsAreLeftZero(t *testing.T) {
	got := parsed(t, `sequence_number=x&expiry_month=&trans_date=0&effective_amount=5&effective_currency=360&tax_amount=-1
		payment_seq={&brand_management=[]`)
	if diff := cmp.Diff(parsed(t, ""), got, resultOptions); diff != "" || got.Raw.Get("vads_sequence_number") != "x" {
		t.Error(diff, got.Raw)
	}
}

func TestSplitPaymentListsItsParts(t *testing.T) {
	want := []lyra.Transaction{
		{Amount: soles(1000), Status: lyra.StatusCaptured, SequenceNumber: 1},
		{Amount: soles(500), Status: lyra.StatusCancelled, SequenceNumber: 2},
	}
	for _, key := range []string{"transactions", "transaction"} {
		got := parsed(t, `payment_seq={"`+key+`":[{"amount":1000,"trans_status":"CAPTURED","sequence_number":1},`+
			`{"amount":"500","trans_status":"CANCELLED","sequence_number":"2"}]}`)
		if diff := cmp.Diff(want, got.Parts, resultOptions); diff != "" {
			t.Error(key, diff)
		}
	}
}

func TestOnlyAnApprovedChargeIsPaid(t *testing.T) {
	for class, statuses := range map[lyra.Class]string{
		lyra.ClassPaid:       "AUTHORISED CAPTURED",
		lyra.ClassPartlyPaid: "PARTIALLY_AUTHORISED",
		lyra.ClassHeld:       "PRE_AUTHORISED PRE_AUTHORIZED AUTHORISED_TO_VALIDATE",
		lyra.ClassPending: `WAITING_AUTHORISATION WAITING_AUTHORISATION_TO_VALIDATE WAITING_FOR_PAYMENT UNDER_VERIFICATION
			INITIAL SUSPENDED CAPTURE_PENDING PENDING REFUND_TO_RETRY`,
		lyra.ClassVerified:  "ACCEPTED",
		lyra.ClassAbandoned: "ABANDONED NOT_CREATED",
		lyra.ClassCancelled: "CANCELLED",
		lyra.ClassFailed:    "REFUSED EXPIRED CAPTURE_FAILED ERROR",
		lyra.ClassUnknown:   "SOMETHING_NEW",
	} {
		for status := range strings.FieldsSeq(statuses) {
			for _, operation := range []string{"DEBIT", "CREDIT", "VERIFICATION"} {
				got := parsed(t, "trans_status="+status+"&operation_type="+operation)
				if got.Status.Class() != class || got.Paid() != (class == lyra.ClassPaid && operation == "DEBIT") {
					t.Errorf("%s %s: class %s, paid %t", operation, status, got.Status.Class(), got.Paid())
				}
			}
		}
	}
}
