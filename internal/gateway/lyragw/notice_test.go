package lyragw

import (
	"errors"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/wire"
)

type noticeCase struct {
	given   step
	changes fields
	want    string
}

func checkNotices(t *testing.T, cases map[string]noticeCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { equal(t, describe(newFixture(t, nil, c.given).notify(c.changes)), c.want) })
	}
}

func TestAChargeCountsOnlyUnderAnIDDrawnForItsPayment(t *testing.T) {
	checkNotices(t, map[string]noticeCase{
		"the drawn id":                   {nil, nil, "charge sale approved"},
		"that id in capitals":            {nil, fields{"trans_id": "K3X9AB"}, "charge sale approved"},
		"another id":                     {nil, fields{"trans_id": "z1z1z1"}, "charge sale approved doubtful"},
		"a second approval":              {paid, fields{"trans_uuid": otherID}, "charge other approved"},
		"a second one with no real uuid": {paid, fields{"trans_uuid": "made-up"}, "charge made-up approved doubtful"},
		"an abandoned form": {paid, fields{"trans_status": "ABANDONED", "trans_uuid": "", "sequence_number": "", "operation_type": ""},
			"charge k3x9ab-0 abandoned"},
		"a subscription's first charge": {monthly, nil, "charge sale approved"},
		"a subscription's later charge": {all(monthly, paid), fields{"trans_id": "912345", "trans_uuid": otherID}, "charge other approved recurring doubtful"},
		"a card check":                  {nil, fields{"operation_type": "VERIFICATION"}, ""},
		"an unknown operation":          {nil, fields{"operation_type": "TRANSFER"}, ""},
		"no amount":                     {nil, fields{"amount": "0"}, ""},
	})
}

func TestARefundIsDoubtfulIfARelabelledReturnCouldPoseAsIt(t *testing.T) {
	refund := func(changes fields) fields {
		return with(fields{"operation_type": "CREDIT", "trans_id": "912345", "trans_uuid": creditID, "amount": "5000"}, changes)
	}
	checkNotices(t, map[string]noticeCase{
		"numbered by the gateway":            {paid, refund(nil), "refund credit approved 5000"},
		"awaiting validation":                {paid, refund(fields{"trans_status": "AUTHORISED_TO_VALIDATE"}), "refund credit pending 5000"},
		"voided":                             {paid, refund(fields{"trans_status": "CANCELLED"}), "refund credit voided 5000"},
		"our id, and a uuid of its own":      {paid, refund(fields{"trans_id": drawn}), "refund credit approved 5000"},
		"our id, and the charge's uuid":      {paid, refund(fields{"trans_id": drawn, "trans_uuid": saleID}), "refund sale approved 5000 doubtful"},
		"our id, before any charge":          {nil, refund(fields{"trans_id": drawn}), "refund credit approved 5000 doubtful"},
		"a value between the id and status":  {paid, refund(fields{"trans_id2": drawn}), "refund credit approved 5000 doubtful"},
		"of any of a subscription's charges": {all(monthly, paid), refund(nil), "refund credit approved 5000 doubtful"},
	})
}

func TestANotificationsAmountIsWhatWasApproved(t *testing.T) {
	partial := func(changes fields) fields { return with(fields{"trans_status": "PARTIALLY_AUTHORISED"}, changes) }
	checkNotices(t, map[string]noticeCase{
		"lowered by an edit":           {nil, fields{"effective_amount": "15000"}, "charge sale approved total 15000"},
		"raised by an edit":            {nil, fields{"effective_amount": "23000"}, "charge sale approved total 23000 excess 3000"},
		"converted":                    {nil, fields{"effective_amount": "5000", "effective_currency": "840", "change_rate": "4.0"}, "charge sale approved"},
		"a partial approval":           {nil, partial(fields{"authorized_amount": "8000"}), "charge sale approved 8000 part"},
		"one told as effective":        {nil, partial(fields{"effective_amount": "8000"}), "charge sale approved 8000 part"},
		"one of an unsaid sum":         {nil, partial(nil), "charge sale approved 1"},
		"a first instalment":           {inInstalments, nil, "charge sale approved 10000 part"},
		"a second instalment":          {inInstalments, fields{"sequence_number": "2"}, "charge sale approved 3333 part"},
		"the last, with the remainder": {inInstalments, fields{"sequence_number": "4"}, "charge sale approved 3334 part"},
		"a lowered instalment":         {inInstalments, fields{"effective_amount": "9000"}, "charge sale approved 10000 part total 9000"},
		"a plan that is not ours":      {nil, fields{"payment_config": "MULTI:first=5000;count=4;period=30", "effective_amount": "5000"}, "charge sale approved 5000 part"},
	})
}

func TestASplitPaymentIsLeftToAQueryIfOneCanBeMade(t *testing.T) {
	for restPassword, want := range map[string]string{password: "charge sale approved doubtful loose id", "": "charge sale approved"} {
		equal(t, describe(newFixture(t, fields{"rest_password": restPassword}).notify(fields{"card_brand": "MULTI", "effective_amount": "5000"})), want)
	}
}

func TestARESTNotificationLeavesASubscriptionsChargeToAQuery(t *testing.T) {
	f := newFixture(t, nil, monthly, paid)
	seen := f.translate(f.port.Page.ReadNotification(restNotification(password, record{uuid: otherID, transID: "912345"})))
	equal(t, describe(seen), "charge other approved recurring doubtful")
}

func TestAMessageThatIsNotTheAccountsIsRefused(t *testing.T) {
	page := newFixture(t, nil).port.Page
	for name, c := range map[string]struct {
		message gateway.Message
		want    error
	}{
		"a wrong signature":              {notification(fields{"signature": "d3Jvbmc="}), wire.ErrSignature},
		"another shop":                   {notification(fields{"site_id": "70019999"}), wire.ErrAccount},
		"the other mode":                 {notification(fields{"ctx_mode": "PRODUCTION"}), wire.ErrAccount},
		"a browser's return":             {notification(fields{"url_check_src": ""}), wire.ErrMalformed},
		"the shop's id after trans_id":   {notification(fields{"user_info": shopID}), wire.ErrSignature},
		"a kr-answer under the form key": {restNotification(formKey, record{}), wire.ErrSignature},
	} {
		if _, err := page.ReadNotification(c.message); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}
