package payu

// MethodType is a family of payment methods, by PayU's number.
type MethodType int

// The method types. MethodBankTransfer is SPEI in Mexico.
const (
	MethodCheckAccount      MethodType = 1
	MethodCreditCard        MethodType = 2
	MethodVerifiedByVisa    MethodType = 3
	MethodPSE               MethodType = 4
	MethodACH               MethodType = 5
	MethodDebitCard         MethodType = 6
	MethodCash              MethodType = 7
	MethodReferenced        MethodType = 8
	MethodSpecialCard       MethodType = 9
	MethodBankReferenced    MethodType = 10
	MethodCashOnDelivery    MethodType = 11
	MethodLending           MethodType = 13
	MethodBankTransfer      MethodType = 14
	MethodWallet            MethodType = 15
	MethodBNPL              MethodType = 16
	MethodPSEAvanza         MethodType = 17
	MethodProcessorWallet   MethodType = 18
	MethodBancolombiaButton MethodType = 19
	MethodInteroperableQR   MethodType = 20
	MethodNFCCard           MethodType = 21
	MethodPrepaidCard       MethodType = 22
)
