package lyra_test

import (
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/lyra"
)

func TestPrintingAShopHidesItsKey(t *testing.T) {
	var out strings.Builder
	fmt.Fprintf(&out, "%v %+v %#v %d", shop, &shop, []lyra.Account{shop}, shop)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "shop", shop)
	if got := out.String(); strings.Contains(got, shop.Key) || strings.Count(got, shop.SiteID) != 5 {
		t.Error(got)
	}
}

func TestBadShopNeitherSignsNorVerifies(t *testing.T) {
	for setting, s := range map[string]lyra.Account{
		"vads_site_id": {SiteID: "123", Key: "k"},
		"Key":          {SiteID: shop.SiteID},
		"Algorithm":    {SiteID: shop.SiteID, Key: "k", Algorithm: 9},
		"Brand":        {SiteID: shop.SiteID, Key: "k", Brand: 99},
		"BaseURL":      {SiteID: shop.SiteID, Key: "k", BaseURL: "localhost:80"},
	} {
		_, formErr := s.Form(payment())
		_, parseErr := s.ParseNotification(signed(s, notification("")))
		for _, err := range []error{formErr, parseErr} {
			if err == nil || !strings.HasPrefix(err.Error(), setting) {
				t.Errorf("%s: got %v", setting, err)
			}
		}
	}
}

func TestFormGoesToTheBrandOrTheBaseURL(t *testing.T) {
	for want, s := range map[string]lyra.Account{
		"https://secure.micuentaweb.pe/vads-payment/": {Live: true},
		"https://secure.payzen.lat/vads-payment/":     {Brand: lyra.PayZenLatam},
		"http://127.0.0.1:9/izipay/vads-payment/":     {BaseURL: "http://127.0.0.1:9/izipay/"},
	} {
		s.SiteID, s.Key = shop.SiteID, shop.Key
		form, err := s.Form(payment())
		if err != nil || form.URL != want || (form.Fields.Get("vads_ctx_mode") == "PRODUCTION") != s.Live {
			t.Errorf("want %s, got %v, %v", want, form, err)
		}
	}
}

func TestNamesOfBrandsAndAlgorithmsAreReadBack(t *testing.T) {
	for brand := range lyra.PayZenIndia + 1 {
		if got, err := lyra.ParseBrand(strings.ToUpper(brand.String())); err != nil || got != brand {
			t.Errorf("%s: got %s, %v", brand, got, err)
		}
	}
	if _, err := lyra.ParseBrand("acme"); err == nil || !strings.Contains(err.Error(), "izipay, payzen") {
		t.Errorf("unknown brand: got %v", err)
	}
	if got, err := lyra.ParseAlgorithm(lyra.SHA1.String()); err != nil || got != lyra.SHA1 {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := lyra.ParseAlgorithm("MD5"); err == nil {
		t.Error("MD5 was accepted")
	}
}

func TestPublishedKeysAndSendersAreKnown(t *testing.T) {
	if !lyra.IsPublishedKey(shop.Key) || lyra.IsPublishedKey("8877665544332211") {
		t.Error("only the demonstration key is published")
	}
	if senders := shop.NotificationAddresses(); !senders[0].Contains(netip.MustParseAddr("194.50.38.7")) {
		t.Errorf("got %v", senders)
	}
}
