package payugw

import "testing"

func TestCapturesVoidsAndChargebacksApplyToTheirCharge(t *testing.T) {
	capture, void := row{id: "c1", kind: "CAPTURE", parent: "sale", value: "30000"}, row{id: "v1", kind: "VOID", parent: "sale"}
	chargeback := row{id: "b1", kind: "CHARGEBACK", parent: "sale"}
	for name, c := range map[string]struct{ order, want string }{
		"a capture":                  {order("CAPTURED", capture, authorization), "charge sale approved total 30000"},
		"a pending capture":          {order("AUTHORIZED", authorization, capture.in("PENDING")), "charge sale authorized"},
		"a declined capture":         {order("AUTHORIZED", authorization, capture.in("DECLINED")), "charge sale authorized refused [c1]"},
		"a void":                     {order("AUTHORIZED", authorization, void), "charge sale voided"},
		"a void that PayU may retry": {order("AUTHORIZED", authorization, void.in("DECLINED")), "charge sale authorized"},
		"a void declined for good":   {order("AUTHORIZED", authorization, void.in("DECLINED").manual("TRUE")), "charge sale authorized refused [v1]"},
		"only the status CANCELLED":  {order("CANCELLED", authorization), "charge sale voided"},
		"another try's void": {order("CAPTURED", sale, row{id: "try", kind: "AUTHORIZATION", state: "DECLINED"}, row{id: "v1", kind: "VOID", parent: "try"}),
			"charge sale approved; charge try declined declined"},
		"a refund of the capture": {order("REFUNDED", authorization, capture, row{id: "r1", kind: "REFUND", parent: "c1", value: "30000"}),
			"charge sale approved total 30000; refund r1 of sale approved 30000"},
		"an open dispute":            {order("CAPTURED", sale, chargeback.in("PENDING")), "charge sale approved; chargeback b1 of sale pending"},
		"a won dispute":              {order("CAPTURED", sale, chargeback.in("DECLINED")), "charge sale approved; chargeback b1 of sale voided"},
		"a lost dispute":             {order("CHARGEBACK", sale, chargeback), "charge sale approved; chargeback b1 of sale approved"},
		"only the status CHARGEBACK": {order("CHARGEBACK", sale), "charge sale approved; chargeback sale/chargeback of sale approved"},
	} {
		t.Run(name, func(t *testing.T) { equal(t, describe(newFixture(t, nil).query(c.order)), c.want) })
	}
}
