# Sets mlir_libraries to what the tools and the Python module link of MLIR.

# Debian's static MLIR libraries name the shared LLVM as their dependency, and
# loading that costs more than scheduling most kernels. So follow their links by
# hand, and take LLVM's static libraries instead.
function(takt_static_closure result)
  set(open ${ARGN})
  set(seen "")
  set(archives "")
  while(open)
    list(POP_FRONT open library)
    string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" library ${library})
    if(library IN_LIST seen OR NOT library MATCHES "^MLIR.")
      continue()
    endif()
    list(APPEND seen ${library})
    get_target_property(type ${library} TYPE)
    if(type STREQUAL STATIC_LIBRARY)
      list(APPEND archives $<TARGET_FILE:${library}>)
    endif()
    get_target_property(links ${library} INTERFACE_LINK_LIBRARIES)
    if(links)
      list(APPEND open ${links})
    endif()
  endwhile()
  set(${result} -Wl,--start-group ${archives} -Wl,--end-group
    LLVMCore LLVMAsmParser LLVMBitReader LLVMBitWriter LLVMRemarks PARENT_SCOPE)
endfunction()

takt_static_closure(mlir_libraries
  MLIRAffineToStandard MLIRAffineTransforms MLIRArithTransforms
  MLIRArithValueBoundsOpInterfaceImpl MLIRBufferizationTransforms
  MLIRComplexToStandard MLIRControlFlowToSCF MLIRControlFlowTransforms
  MLIRDLTIDialect MLIRFuncInlinerExtension MLIRIndexDialect MLIRLinalgTransforms
  MLIRLLVMIRTransforms MLIRMathTransforms MLIRMemRefTransforms
  MLIRMLProgramDialect MLIROptLib MLIRQuantTransforms
  MLIRSCFTransforms MLIRTensorInferTypeOpInterfaceImpl MLIRTensorTransforms
  MLIRTensorToLinalg MLIRTosaToArith MLIRTosaToLinalg MLIRTosaToSCF MLIRTosaToTensor
  MLIRTransforms MLIRVectorTransforms)
