package sandbox_test

import (
	"crypto/md5"
	"encoding/xml"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

func xmlRequest(command, members string) string {
	return fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<request> <isTest>true</isTest> <command>%s</command>
	<merchant><apiLogin>%s</apiLogin><apiKey>%s</apiKey></merchant> %s
</request>`, command, sandbox.PayUAPILogin, sandbox.PayUAPIKey, members)
}

// inXML checks that the reply is well formed and has a root, and gives its text.
func (s *shop) inXML(path, body, root string, parts ...string) string {
	s.t.Helper()
	reply := s.request(http.MethodPost, path, "application/xml; charset=utf-8", body).body
	var document struct{ XMLName xml.Name }
	must(s.t, xml.Unmarshal([]byte(reply), &document))
	equal(s.t, "root", document.XMLName.Local, root)
	wantText(s.t, reply, parts...)
	return reply
}

func textOf(element, document string) string {
	return regexp.MustCompile("<" + element + ">(.*?)<").FindStringSubmatch(document)[1]
}

func xmlCharge(means string) string {
	return xmlRequest("SUBMIT_TRANSACTION", fmt.Sprintf(`<transaction><type>AUTHORIZATION_AND_CAPTURE</type><payer/>%s
		<order><accountId>512323</accountId><referenceCode>ref-1</referenceCode><description>Café &amp; pan</description><buyer/>
		<signature>%x</signature><additionalValues><entry><string>TX_VALUE</string>
			<additionalValue><value>50.00</value><currency>PEN</currency></additionalValue></entry></additionalValues></order>
		<extraParameters><entry><string>INSTALLMENTS_NUMBER</string><string>1</string></entry></extraParameters></transaction>`,
		means, md5.Sum([]byte(sandbox.PayUAPIKey+"~508029~ref-1~50.00~PEN"))))
}

const xmlCard = `<number>4907840000000005</number><expirationDate>2099/12</expirationDate><name>APPROVED</name>`

func xmlDetail(key, value string) string {
	return `<details><entry><string>` + key + `</string><object class="java.lang.String">` + value + `</object></entry></details>`
}

func TestPayUChargesQueriesAndRefundsInXML(t *testing.T) {
	s := newShop(t)
	sale := s.inXML(paymentsPath, xmlCharge(`<paymentMethod>VISA</paymentMethod><creditCard>`+xmlCard+`<securityCode>777</securityCode></creditCard>`),
		"paymentResponse", "<paymentResponse><code>SUCCESS</code><transactionResponse>", "<state>APPROVED</state>")
	wantText(t, textOf("operationDate", sale), "T", ":")
	order, transaction := textOf("orderId", sale), textOf("transactionId", sale)

	s.inXML(reportsPath, xmlRequest("ORDER_DETAIL", xmlDetail("orderId", order)), "reportingResponse",
		`<result><payload class="order">`, "<description>Café &amp; pan</description>", "<isTest>true</isTest>", "<transactions><transaction>",
		"<entry><string>TX_VALUE</string><additionalValue><currency>PEN</currency><value>50.00</value></additionalValue></entry>")
	s.inXML(reportsPath, xmlRequest("ORDER_DETAIL_BY_REFERENCE_CODE", xmlDetail("referenceCode", "ref-1")), "reportingResponse", `<payload class="list"><order>`)
	s.inXML(reportsPath, xmlRequest("TRANSACTION_RESPONSE_DETAIL", xmlDetail("transactionId", transaction)), "reportingResponse", `<payload class="transactionResponse">`)
	wantNoText(t, s.inXML(reportsPath, xmlRequest("ORDER_DETAIL_BY_REFERENCE_CODE", xmlDetail("referenceCode", "none")), "reportingResponse"), "payload")

	refund := `<transaction><type>REFUND</type><order><id>` + order + `</id></order><parentTransactionId>` + transaction + `</parentTransactionId></transaction>`
	wantNoText(t, s.inXML(paymentsPath, xmlRequest("SUBMIT_TRANSACTION", refund), "paymentResponse", "<state>PENDING</state>"), "transactionId", "nil")
	s.wantLedger("charge approved 5000", "refund pending 5000")
	equal(t, "refund calls", s.Calls(sandbox.PayU, sandbox.CallRefund), 1)
}

func TestPayUGivesAVouchersExtrasTheirJavaTypes(t *testing.T) {
	s := newShop(t)
	s.inXML(paymentsPath, xmlCharge(`<paymentMethod>PAGOEFECTIVO</paymentMethod>`), "paymentResponse",
		"<string>EXPIRATION_DATE</string><date>2", "<string>REFERENCE</string><long>", "<string>BAR_CODE</string><string>")
}

func TestPayUNamesEachXMLReplyAfterItsCommand(t *testing.T) {
	s := newShop(t)
	s.inXML(paymentsPath, xmlRequest("PING", ""), "paymentResponse", "SUCCESS")
	s.inXML(paymentsPath, xmlRequest("GET_PAYMENT_METHODS", ""), "paymentMethodsResponse", "<paymentMethods><paymentMethodComplete>")
	s.inXML(paymentsPath, xmlRequest("GET_PAYMENT_METHOD_AVAILABILITY", "<paymentMethod>PSE</paymentMethod>"), "paymentMethodAvailable", "<name>PSE</name>")
	banks := "<bankListInformation><paymentMethod>PSE</paymentMethod><paymentCountry>CO</paymentCountry></bankListInformation>"
	s.inXML(paymentsPath, xmlRequest("GET_BANKS_LIST", banks), "bankListResponse", "<banks><bank>")

	made := s.inXML(paymentsPath, xmlRequest("CREATE_TOKEN", "<creditCardToken>"+xmlCard+"<payerId>7</payerId><paymentMethod>VISA</paymentMethod></creditCardToken>"), "creditCardTokenResponse")
	token := "<payerId>7</payerId><creditCardTokenId>" + textOf("creditCardTokenId", made) + "</creditCardTokenId>"
	s.inXML(paymentsPath, xmlRequest("GET_TOKENS", "<creditCardTokenInformation>"+token+"</creditCardTokenInformation>"),
		"creditCardTokenListResponse", "<creditCardTokenList><creditCardToken>")
	remove := xmlRequest("REMOVE_TOKEN", "<removeCreditCardToken>"+token+"</removeCreditCardToken>")
	s.inXML(paymentsPath, remove, "creditCardTokenResponse", "SUCCESS")
	s.inXML(paymentsPath, remove, "response", "<code>ERROR</code>", "not a stored token")
}

func TestPayUReadsXMLInItsDeclaredEncodingAndRefusesBrokenXML(t *testing.T) {
	s := newShop(t)
	charge := xmlCharge(`<paymentMethod>PAGOEFECTIVO</paymentMethod>`)
	for _, body := range []string{"\ufeff" + charge, strings.NewReplacer("UTF-8", "ISO-8859-1", "é", "\xe9").Replace(charge)} {
		order := textOf("orderId", s.inXML(paymentsPath, body, "paymentResponse", "SUCCESS"))
		s.inXML(reportsPath, xmlRequest("ORDER_DETAIL", xmlDetail("orderId", order)), "reportingResponse", "Café")
	}
	for _, body := range []string{"", "<request>", "<order/>", "{}", xmlRequest("SUBMIT_TRANSACTION", "<transaction>7</transaction>")} {
		s.inXML(paymentsPath, body, "paymentResponse", "<error>Invalid request format</error>")
	}
}
