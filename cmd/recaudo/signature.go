package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/recaudo/recaudo/internal/inspect"
	"github.com/recaudo/recaudo/internal/payment"
)

// messageFlags are shared by sign and verify.
type messageFlags struct {
	settingsFlag
	Message    []string          `arg:"" optional:"" sep:"none" help:"A URL, a form body, JSON, or name=value pairs. Standard input if absent or -."`
	Gateway    string            `help:"The gateway; by default found from the fields." placeholder:"NAME"`
	Key        string            `help:"The key; by default the matching account's, or else the published sandbox key." env:"RECAUDO_GATEWAY_KEY"`
	Algorithm  string            `help:"md5, sha1, sha256 or hmac-sha256; by default the account's or the gateway's." placeholder:"NAME"`
	HMACSecret string            `name:"hmac-secret" help:"PayU's HMAC secret, if it is not the key." placeholder:"SECRET"`
	Account    payment.AccountID `help:"Use the key of this account of the settings file." placeholder:"ID"`
}

func (f messageFlags) inspect(tool func(inspect.Request) (inspect.Result, error)) (result inspect.Result, err error) {
	request := inspect.Request{Gateway: f.Gateway, Account: f.Account, Key: inspect.Key{Secret: f.Key, HMACSecret: f.HMACSecret, Algorithm: f.Algorithm}}
	words := f.Message
	if len(words) > 0 && inspect.IsGateway(words[0]) {
		request.Gateway, words = words[0], words[1:]
	}
	if _, missing := os.Stat(f.Config); f.Account != "" || f.Key == "" && (missing == nil || f.Config != "recaudo.toml") {
		settings, err := f.load()
		if err != nil {
			return result, err
		}
		request.Accounts = settings.Accounts
	}
	if text := strings.Join(words, "\n"); text != "" && text != "-" {
		request.Message = []byte(text)
	} else if request.Message, err = io.ReadAll(io.LimitReader(os.Stdin, inspect.MaxMessage+1)); err != nil {
		return result, err
	}
	return tool(request)
}

func describe(w io.Writer, r inspect.Result) {
	fmt.Fprintf(w, "Message      %s\nKey          %s\nAlgorithm    %s\nSigned text  %s\n", r.Kind, r.KeySource, r.Algorithm, r.Text)
}

type signCommand struct{ messageFlags }

func (c signCommand) Run() error {
	result, err := c.inspect(inspect.Sign)
	if err == nil {
		describe(os.Stderr, result)
		_, err = fmt.Println(result.Digest)
	}
	return err
}

type verifyCommand struct{ messageFlags }

func (c verifyCommand) Run() error {
	result, err := c.inspect(inspect.Verify)
	if err != nil {
		return err
	}
	describe(os.Stdout, result)
	fmt.Printf("Expected     %s\nGiven        %s\n", result.Digest, result.Given)
	for _, cause := range result.Causes {
		fmt.Println("Cause       ", cause)
	}
	if !result.Valid {
		return errors.New("the signature does not match")
	}
	_, err = fmt.Println("The signature matches.")
	return err
}
