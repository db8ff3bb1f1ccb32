add_library(fpcc_policy STATIC)
fpcc_embed(fpcc_policy logic_texts
  logic/base.logic logic/memory.logic logic/decode.logic logic/operators.logic
  logic/types.logic logic/conditions.logic logic/signature.logic logic/step.logic logic/theorem.logic)
fpcc_embed(fpcc_policy stock_policies
  stock/basic.policy stock/sandbox.policy stock/packet.policy stock/total.policy stock/console.policy)
