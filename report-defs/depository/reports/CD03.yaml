title: ISIN master
description: The whole master, or with --since what has changed. As records it is a CD03 file again.
from: isin_master
criteria:
  - since
  - dp_id: {type: text, max_length: 8, label: DP id, description: For the file's header}
  - prepared_at

list:
  columns: [isin_master_fields, updated_at]
  order: [updated_at, source_line, isin]
details:
  id: isin
  sections:
    - {columns: [isin_master_fields, updated_at]}

records:
  like: master_file
  file: ["CD03_new.{$prepared_at:YYYYMMDDhhmmss}.csv", "CD03_new.{now():YYYYMMDDhhmmss}.csv"]
  header:
    - record_type: {text: "01", tag: RptHdr}
    - dp_id: {value: $dp_id, required: true, tag: CntrlSciesDpstryPtcpt}
    - master_header
  bands:
    list:
      - master_detail
      - isin: {tag: ISIN}
      - national_code: {tag: NtlSctyCd}
      - numeric_code: {tag: ISINNmrCd}
      - short_name: {tag: ISINShrtNm}
      - isin_description: {tag: ISINDesc}
      - issuer_id: {tag: IssrOrgId}
      - issuer_name: {tag: IssrOrgNm}
      - security_type: {tag: FinInstrmTp}
      - security_type_description: {tag: FinInstrmNm}
      - security_sub_type: {tag: FinInstrmTp}
      - security_status: {tag: SctySts}
      - status_description: {tag: ISINStsDesc}
      - booking_basis: {tag: BookgBsis}
      - issue_date: {tag: IsseDt, dates: YYYYMMDD}
      - issuer_address_1: {tag: IssrOrgPstlAdr1}
      - issuer_address_2: {tag: IssrOrgPstlAdr2}
      - issuer_address_3: {tag: IssrOrgPstlAdr3}
      - issuer_city: {tag: IssrOrgCity}
      - issuer_state: {tag: IssrOrgCtrySubDvsn}
      - issuer_country: {tag: IssrOrgCtry}
      - issuer_zip_code: {tag: IssrOrgPstCd}
      - issuer_phone_1: {tag: IssrOrgPhneNb1}
      - issuer_phone_2: {tag: IssrOrgPhneNb2}
      - issuer_fax: {tag: IssrOrgFaxNb}
      - issuer_email: {tag: IssrOrgEmailAdr}
      - contact_name: {tag: IssrOrgCtctPrsn}
      - contact_designation: {tag: CtctPrsnDsgnt}
      - contact_address_1: {tag: CtctPrsnPstlAdr1}
      - contact_address_2: {tag: CtctPrsnPstlAdr2}
      - contact_address_3: {tag: CtctPrsnPstlAdr3}
      - contact_city: {tag: CtctPrsnCity}
      - contact_state: {tag: CtctPrsnCtrySubDvsn}
      - contact_country: {tag: CtctPrsnCtry}
      - contact_zip_code: {tag: CtctPrsnPstCd}
      - contact_phone_1: {tag: CtctPrsnPhneNb1}
      - contact_phone_2: {tag: CtctPrsnPhneNb2}
      - contact_fax: {tag: CtctPrsnFaxNb}
      - contact_email: {tag: CtctPrsnEmailAdr}
      - rta_id: {tag: Regar}
      - rta_name: {tag: RegarNm}
      - sebi_registered_from: {tag: SEBIRgnFrDt}
      - sebi_registered_to: {tag: SEBIRgnToDt}
      - rta_address_1: {tag: RTAPstlAdr1}
      - rta_address_2: {tag: RTAPstlAdr2}
      - rta_address_3: {tag: RTAPstlAdr3}
      - rta_city: {tag: RTACity}
      - rta_state: {tag: RTACtrySubDvsn}
      - rta_country: {tag: RTACtry}
      - rta_zip_code: {tag: RTAPstCd}
      - rta_phone_1: {tag: RTAPhneNb1}
      - rta_phone_2: {tag: RTAPhneNb2}
      - rta_fax: {tag: RTAFaxNb}
      - rta_email: {tag: RTAEmailAdr}
      - share_name: {tag: ISINShrNm}
      - second_name: {tag: ISINScndNm}
      - last_name: {tag: ISINLastNm}
      - isin_address_1: {tag: ISINPstlAdr1}
      - isin_address_2: {tag: ISINPstlAdr2}
      - isin_address_3: {tag: ISINPstlAdr3}
      - isin_city: {tag: ISINCity}
      - isin_state: {tag: ISINCtrSubDvsn}
      - isin_country: {tag: ISINCtr}
      - isin_zip_code: {tag: ISINPstCd}
      - isin_phone_1: {tag: ISINPhneNb1}
      - isin_phone_2: {tag: ISINPhneNb2}
      - isin_fax: {tag: ISINFaxNb}
      - isin_email: {tag: ISINEmailAdr}
      - market_type: {tag: MktTpAndId}
      - market_type_description: {tag: MktTpDesc}
      - maturity_date: {tag: MtrtyDt, dates: YYYYMMDD}
      - conversion_date: {tag: ConvsDt, dates: YYYYMMDD}
      - decimals_allowed: {tag: DcmlAllwd}
      - decimals_description: {tag: ISINDcmlCdDesc}
      - hold_demat: {tag: HldDmtrlsdFlg}
      - hold_remat: {tag: HldRmtrlsdFlg}
      - market_lot: {tag: TradLotSz}
      - cfi_code: {tag: ClssfctnFinInstrm}
      - face_value: {tag: FaceAmt}
      - paid_up_value: {tag: PdAmt}
      - redemption_price: {tag: RedPric}
      - redemption_date: {tag: RedDt}
      - close_price: {tag: ClsPric}
      - close_date: {tag: ClsDt}
      - close_price_decimals: {tag: ClsPricDcmlInd}
      - distinct_range_exists: {tag: DstnctRgExstg}
      - suspension_flag: {tag: ISINSpnsnFlg}
      - suspension_description: {tag: ISINSpnsnFlgDesc}
      - money_due_date: {tag: DueDt}
      - liquidation_status: {tag: LqdtSts}
      - remarks: {tag: AddtlInf}
      - convert_amount: {tag: ConvAmt}
